package dev.transparentcache.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.HiddenWriters;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EffectTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          select count(*), lower(a) from t where b in (?) for no key update | locks
          select substring(a for 2) from t for share                        | locks
          lock table t                                                      | sets locks
          /* update */ select 'delete; insert' from (select 1) d(x) -- f(   | reads
          insert into s.t (a) values (?) on conflict (a) do nothing         | writes
          with gone as (delete from t returning a) select * from gone       | writes
          set local role other                                              | sets
          select set_config('search_path', ?, false)                        | sets
          select archive(?)                                                 | writes sets
          select distinct on (a) archive(a) from t                          | writes sets
          select * from writing_view                                        | writes sets
          select t.bump from t                                              | writes sets
          select t ### 1 from t                                             | writes sets
          select sign('a', 1)                                               | writes sets
          select jobs.next()                                                | writes sets
          select bump, t.sign, pg_catalog.lower(a) from t                   | reads
          {call archive(?)}                                                 | writes sets
          select a into copy from t                                         | writes sets alters
          select 1; commit                                                  | writes sets alters
          do $$ begin end $$                                                | writes sets alters
          truncate t                                                        | writes sets alters
          """)
  void tellsTheMostAStatementCanDo(String sql, String expected) {
    assertThat(
            Effect.of(
                    new Tokens(sql),
                    new HiddenWriters(
                        Set.of("writing_view"),
                        Set.of("###"),
                        Set.of("sign", "bump"),
                        Set.of("bump")))
                .plus(Effect.READS))
        .isEqualTo(
            new Effect(
                expected.contains("writes"),
                expected.contains("sets"),
                expected.contains("alters"),
                expected.contains("locks") || expected.contains("writes")));
  }
}
