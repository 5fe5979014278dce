package dev.transparentcache.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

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
          select count(*), lower(a) from t where b in (?) for no key update | reads
          /* update */ select 'delete; insert' from (select 1) d(x) -- f(   | reads
          insert into s.t (a) values (?) on conflict (a) do nothing         | writes
          with gone as (delete from t returning a) select * from gone       | writes
          set local role other                                              | sets
          select set_config('search_path', ?, false)                        | sets
          select archive(?)                                                 | writes sets
          select distinct on (a) archive(a) from t                          | writes sets
          select * from writing_view                                        | writes sets
          {call archive(?)}                                                 | writes sets
          select a into copy from t                                         | writes sets alters
          select 1; commit                                                  | writes sets alters
          do $$ begin end $$                                                | writes sets alters
          truncate t                                                        | writes sets alters
          """)
  void tellsTheMostAStatementCanDo(String sql, String expected) {
    assertThat(Effect.of(new Tokens(sql), Set.of("writing_view")))
        .isEqualTo(
            new Effect(
                expected.contains("writes"),
                expected.contains("sets"),
                expected.contains("alters")));
  }
}
