package dev.transparentcache.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.HiddenWriters;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MutationTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
              insert into t (a,b,c) values (?,lower(?),?) returning id          | INSERT t null {a=0, c=2}
              insert into s."T" ("A") values (?)                                | INSERT T null {A=0}
              insert into t (a) values (?), (?)                                 | INSERT t null {}
              insert into t (a) overriding user value values (?)                | INSERT t null {}
              insert into t (a[1], b) values (?, ? + 1)                         | INSERT t null {}
              insert into t (a) select ?                                        | INSERT t null {}
              insert into t (a) values (?) union select 2                       | INSERT t null {}
              update t set a=?,b=array[?,?] where id=? and version=?            | UPDATE t [a, b] {id=3, version=4}
              update only t t1_0 set a=(t1_0.a-1) where t1_0.id=?               | UPDATE t [a] {id=0}
              update t as x set a[1]=? where id=? + 1 and not b=? and c=?       | UPDATE t [a] {c=3}
              update t set a=(select 1 from u where id=?)                       | UPDATE t [a] {}
              update t set a=? where id=? and b=? or c=?                        | UPDATE t [a] {}
              update t set a=? where b between 1 and id=?                       | UPDATE t [a] {}
              update t set a=? where case when b and id=? and c then true end   | UPDATE t [a] {}
              update t set a=? where (b or c) and id=?                          | UPDATE t [a] {id=1}
              update t set a=? where id=? and b is true or t.where              | UPDATE t [a] {}
              update t set a=? where user=?                                     | UPDATE t [a] {}
              update t set (a,b)=(?,?) where id=?                               | anything
          update t set a=? from u where u.id=?                              | UPDATE t null {}
              update t set a='\\' where id=?                                     | UPDATE t null {}
              delete from t where id=?                                          | anything
              insert into t (a) values (?) on conflict (a) do update set b=1    | anything
              with d as (delete from u returning a) insert into t select 1      | anything
              with d as (delete from u returning a) select 1                    | anything
              merge into t using u on true when matched then do nothing         | anything
              update t set a=archive(a) where id=?                              | anything
          """)
  void tellsNoMoreThanTheTextProves(String sql, String expected) {
    Mutation read = Effect.of(new Tokens(sql), HiddenWriters.NONE).mutation();
    assertThat(
            read == null
                ? "anything"
                : "%s %s %s %s"
                    .formatted(
                        read.kind(),
                        read.table(),
                        read.assigned() == null ? null : new TreeSet<>(read.assigned()),
                        new TreeMap<>(read.parameters())))
        .isEqualTo(expected);
  }
}
