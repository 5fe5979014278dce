package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Valid SQL that is easy to misread. Each query is fresh, whether it is cached or not. */
class UnusualSqlTest {
  private static final String RESET =
      "delete from t; delete from u; insert into t values"
          + " (1,1,'a',true),(2,2,'b',false),(3,3,'c',null); insert into u values (1,1,1),(2,2,5)";
  private static final App app =
      App.with(
              "create table t (id int primary key, n int, s text collate \"C\", f boolean)",
              "create table u (id int primary key, t_id int, k int)",
              "create view v as select id, n as amount from t",
              "create function kids(t) returns bigint language sql stable as 'select count(*) from"
                  + " u where t_id = $1.id'")
          .start();

  @AfterAll
  static void close() {
    app.close();
  }

  private static void fresh(Read read, App on, String label, String... writes) {
    boolean hit = false;
    long bypasses = on.cache().health().counts().bypasses();
    for (String write : writes) {
      read.assertFresh();
      hit |= read.assertFresh().hit();
      on.writeOutside(write);
      Read.Answer answer = read.run();
      Assertions.assertEquals(read.uncached(), answer.rows(), label + " after " + write);
    }
    assertThat(hit || on.cache().health().counts().bypasses() > bypasses)
        .as("%s hit, or ran uncached with a reason", label)
        .isTrue();
  }

  private static void check(String sql, String... writes) {
    app.writeOutside(RESET);
    fresh(app.sql(sql), app, sql, writes);
  }

  @Test
  void functionCalledAsAField() {
    check("select (x).kids from t x where id = 1", "insert into u values (9,1,1)");
  }

  @Test
  void functionCalledAsAColumnOfASubquery() {
    app.database()
        .execute(
            "create function total(anyelement) returns bigint language sql stable as 'select"
                + " count(*) from u'");
    check("select x.total from (select id, n + 1 from t) x", "insert into u values (9,1,1)");
  }

  @Test
  void orderOutsideBracketsByAViewsColumn() {
    check("(select id from v) order by amount limit 1", "update t set n = 0 where id = 3");
  }

  @Test
  void aliasHiddenByAJoinsAlias() {
    check(
        "select x.id from t x where exists (select 1 from (u x cross join (select 1 one) o) j where"
            + " x.id = 1 and j.k = 77)",
        "insert into u values (9,9,77)");
  }

  @Test
  void aliasBeforeACommaIsNotVisibleInOn() {
    check(
        "select x.id from t x where exists (select 1 from u x, t a join t b on x.id = 1 where x.k ="
            + " 77)",
        "insert into u values (9,9,77)");
  }

  @Test
  void systemColumnBesideAFunction() {
    check(
        "select cast(xmin as text) from t, generate_series(1, 1) g where id = 1",
        "update t set s = 'z' where id = 1");
  }

  @Test
  void emptyGroupingTwice() {
    check(
        "select id from t where exists (select 1 from u where u.t_id = t.id and u.k = 77 group by"
            + " (), ())",
        "insert into t values (9,9,'new',true)");
  }

  @Test
  void longNameInUsing() {
    String name = "a".repeat(63);
    app.database()
        .execute(
            "create table l1 (id int, "
                + name
                + " int); create table l2 ("
                + name
                + " int); insert into l1 values (1,1); insert into l2 values (1)");
    check("select id from l1 join l2 using (" + name + "bc)", "update l2 set " + name + " = 2");
  }

  @Test
  void enumWithAnImplicitCastToText() {
    try (App own =
        App.with(
                "create type mood as enum ('sad', 'ok', 'happy')",
                "create cast (mood as text) with inout as implicit",
                "create table p (id int primary key, m mood)",
                "insert into p values (1, 'ok')")
            .start()) {
      fresh(
          own.sql("select id from p where m >= ?1", "ok"),
          own,
          "enum cast",
          "insert into p values (2, 'sad')");
    }
  }

  @Test
  void userOperatorBehindIn() {
    try (App own =
        App.with(
                "create table p (id int primary key, n int); create table q (name text, n int)",
                "create function named(int, varchar) returns boolean language sql stable as 'select"
                    + " exists (select from q where n = $1 and name = $2)'",
                "create operator = (leftarg = int, rightarg = varchar, function = named)",
                "insert into p values (1, 1)")
            .start()) {
      fresh(
          own.sql("select id from p where n in (?1)", "one"),
          own,
          "operator behind in",
          "insert into q values ('one', 1)");
    }
  }

  private static App twoCollations(String name) {
    Database any = Postgres.newDatabase();
    new Database(any.port(), "postgres")
        .executeAs(
            Database.SUPERUSER,
            "create database "
                + name
                + " owner app template template0 encoding 'UTF8' locale_provider icu icu_locale"
                + " 'en'");
    Database database = new Database(any.port(), name);
    database.execute(
        "create table en (id int primary key, name text); create index on en (name)",
        "create table sv (id int primary key, name text collate \"sv-x-icu\"); create index on sv"
            + " (name)",
        "insert into en values (1,'a'),(2,'b'),(3,'c'),(4,'x'),(5,'y'),(6,'z')",
        "insert into sv values (1,'z'),(2,'\u00e4')");
    return App.on(database).start();
  }

  @Test
  void rangeCarriedToAnotherCollationByAJoin() {
    assumeTrue(
        app.database().majorVersion() >= 15, "ICU as a database default needs PostgreSQL 15");
    try (App own = twoCollations("review_join")) {
      fresh(
          own.sql("select sv.id from sv join en on en.name = sv.name where sv.name > ?1", "y"),
          own,
          "collation join",
          "insert into en values (9, '\u00e4')");
    }
  }

  @Test
  void rangeCarriedToAnotherCollationByAUnion() {
    assumeTrue(
        app.database().majorVersion() >= 15, "ICU as a database default needs PostgreSQL 15");
    try (App own = twoCollations("review_union")) {
      fresh(
          own.sql(
              "select id from (select id, name from en union all select id, name from sv) x where"
                  + " name > ?1",
              "y"),
          own,
          "collation union",
          "insert into en values (9, '\u00e4')");
    }
  }

  @Test
  void rejectedWithoutTheCacheToo() {
    Stream.of(
            "n between 2 and 3 in (false)",
            "n is distinct from 2 is false",
            "exists (select 1 from u where t_id = t.id and k = 77 group by (()))")
        .forEach(
            where ->
                Assertions.assertThrows(
                    RuntimeException.class,
                    () -> app.sql("select id from t where " + where).uncached()));
  }

  @Test
  void nullPgObject() throws Exception {
    app.writeOutside(RESET);
    org.postgresql.util.PGobject none = new org.postgresql.util.PGobject();
    none.setType("text");
    fresh(
        app.read(
            session ->
                session
                    .createNativeQuery("select id from t where ?1 is null or n = 1", Object.class)
                    .setParameter(
                        1,
                        none,
                        session
                            .getFactory()
                            .unwrap(org.hibernate.engine.spi.SessionFactoryImplementor.class)
                            .getTypeConfiguration()
                            .getBasicTypeForJavaType(Object.class))),
        app,
        "null PGobject",
        "insert into t values (9,9,'z',true)");
  }

  @Test
  void clockThroughADomain() throws Exception {
    app.database()
        .execute(
            "create domain moment as timestamptz; create table c (id int primary key, at text);"
                + " insert into c values (1, 'now')");
    Read read = app.sql("select cast(cast(at as moment) as text) from c");
    read.run();
    Assertions.assertNotEquals(
        read.run().rows(), read.run().rows(), "STALE clock through a domain");
  }

  @Test
  void clockThroughAComputedConstant() {
    Read read = app.sql("select cast(cast(reverse('won') as timestamptz) as text) from t");
    app.writeOutside(RESET);
    read.run();
    Assertions.assertNotEquals(read.run().rows(), read.run().rows(), "STALE computed clock");
  }

  @Test
  void setReturningSortKeyOnABloomPage() {
    try (App own =
        App.with(
                "create table p (id int primary key, name text collate \"en-x-icu\" not null, tags"
                    + " int[]); create index on p (name)",
                "insert into p values"
                    + " (1,'a','{}'),(2,'b','{}'),(3,'c','{}'),(4,'d','{}'),(5,'e','{1}'),(6,'f','{1}')")
            .start()) {
      fresh(
          own.sql("select id, name from p order by name, unnest(tags) limit 1"),
          own,
          "srf page",
          "delete from p where id = 5");
    }
  }

  @Test
  void mixedNumberTypesInAList() {
    app.database().execute("create table m (id int primary key, big bigint)");
    check(
        "select id from m where big in (16777216, cast(5 as real))",
        "insert into m values (1, 16777217)");
  }

  @TestFactory
  Stream<DynamicTest> conditions() {
    return Stream.of(
            "n between 2 and 3 = false",
            "n between 2 and 3 is not true",
            "n = 1 and s like 'a' escape '!' or n = 9",
            "n = 1 and s like 'a' escape chr(33) or n = 9",
            "n = 1 and s like 'a' escape ('!') or n = 9",
            "n = 1 and s like 'a' escape cast('!' as text) or n = 9",
            "n = 1 and s like 'a' escape '' || '!' or n = 9",
            "n = 1 and s similar to 'a' escape chr(33) or n = 9",
            "s like '!z' escape '' || '!' or n = 1 and false",
            "n = 1 and s like any (array['a']) or n = 9",
            "n = 1 and n = any (array[1]) or n = 9",
            "n = 1 and n = any (select 1) or n = 9",
            "n = 1 and (n, id) in ((1, 1)) or n = 9",
            "n = 1 and n in (select 1) or n = 9",
            "n = 1 and exists (select 1) or n = 9",
            "n = 1 and not exists (select 1) or n = 9",
            "n = 1 and n is distinct from 2 or n = 9",
            "n = 1 and case when f then true end or n = 9",
            "n = 1 and n between 0 and 2 or n = 9",
            "n = 1 and f = not f or n = 9",
            "n = 1 and -n = -1 or n = 9",
            "n = 1 and (array[true])[1] or n = 9",
            "n = 1 and n between 0 and (2) or n = 9",
            "n = 1 and s like 'a' || '%' or n = 9",
            "n = 1 and s like ('a') or n = 9",
            "n = 1 and s like case when f then 'a' end or n = 9",
            "n = 1 and s like (select 'a') or n = 9",
            "n = 1 and n between 0 and (select 2) or n = 9",
            "n = 1 and cast(n as text) in ('1') or n = 9",
            "not s like 'b' escape chr(33) and n = 1 or n = 9",
            "s = cast('zz' as varchar(1))",
            "s = cast('zz' as character varying(1))",
            "s = cast('zz' as char)",
            "cast(s || 'q' as varchar(1)) = 'z'",
            "s = varchar(1) 'zz'",
            "s = any (cast(array['zz'] as varchar(1)[]))",
            "s in ('z ', cast('q' as char(2)))",
            "s = any (array['z ', cast('q' as char(2))])",
            "n = cast(8.5 as int)",
            "cast(t.* as text) like '%z%'",
            "row(t.*) is not null",
            "n not between 2 and 3 = true",
            "n not between 2 and 3 = f",
            "n between 2 and 3 < true",
            "n between 2 and 3 <> f",
            "n not between 2 and 3 = false",
            "n between 2 and 3 is null",
            "n = 2 is not true",
            "n = 2 is null",
            "n in (2, 3) = false",
            "n in (2, 3) is not true",
            "s like 'b' = false",
            "s like 'b' is not true",
            "s like 'b' escape '!' = false",
            "f = s like 'b'",
            "f = n in (2, 3)",
            "f = n between 2 and 3",
            "n is null = false",
            "f is distinct from n = 2",
            "f is true is false",
            "f = not f or n = 0",
            "not f is null",
            "not f is true",
            "not not f",
            "not not n = 0",
            "not not not n = 2",
            "not not n in (0)",
            "not n not in (0, 1)",
            "not n between 2 and 3",
            "not s not like 'z'",
            "not n isnull",
            "not n notnull",
            "not (n = 2) is true",
            "not (n = 2) = false",
            "not (f) is null",
            "n not in (2) or f",
            "not n in (2) and n = 0 or n = 9",
            "n = 1 and not n in (2) or n = 9",
            "f is not unknown",
            "not exists (select 1 from u where t_id = t.id) = true",
            "exists (select 1 from u where t_id = t.id) = false",
            "exists (select 1 from u where t_id = t.id) is false",
            "id in (select t_id from u) is not true",
            "id in (select t_id from u) = false",
            "id = any (select t_id from u) is false",
            "n between symmetric 9 and 0",
            "n not between symmetric 3 and 2",
            "s not similar to 'b%'",
            "s similar to '(z|y)'",
            "n > - - 1",
            "n < 1 - -9",
            "n = any (array[0, 9]) is false",
            "exists (select 1 from u where t_id = t.id and k = 77 group by ())",
            "exists (select 1 from u where t_id = t.id and k = 77 group by grouping sets (()))",
            "exists (select 1 from u where t_id = t.id and k = 77 window w as (order by count(*)))")
        .map(
            where ->
                dynamicTest(
                    where,
                    () ->
                        check(
                            "select id from t where " + where,
                            "insert into t values (7,0,'z',true)",
                            "insert into t values (8,9,'y',false)",
                            "insert into t values (9,null,null,null)",
                            "insert into t values (10,2,'b',true)")));
  }

  @TestFactory
  Stream<DynamicTest> statements() {
    return Stream.of(
            "select s isnull, id from t order by 1, 2 limit 2",
            "select s notnull, id from t order by 1, 2 limit 2",
            "with u as (select id, n from t) select -1 from t where id = 1 union all select id from"
                + " u",
            "select t.id, u.k from t natural left join u",
            "select id, k from u natural right join t where k is null",
            "select id, k from u natural full join t",
            "select id from t order by id using > limit 2",
            "select id from t order by id desc fetch first (2) rows only",
            "select id from t order by id offset 1 fetch next 3 rows with ties",
            "select id from (select id from t union all select id from u order by 1 offset 2) x"
                + " where id < 3",
            "select id from ((select id from t) union all (select id from u) order by 1 fetch first"
                + " 3 rows only) x where id = 2",
            "select id from (select id from t union all select id from u order by 1 fetch first 3"
                + " rows only) x where id = 2",
            "select id from ((select id from t order by id) limit 2) x where id = 2",
            "select id from (select id from t union all values (50) order by 1 limit 2) x where id"
                + " = 2",
            "select sum(id) over w from v window w as (order by amount)",
            "select string_agg(cast(id as text), ',' order by amount) from v",
            "select count(*) filter (where amount > 1) from v",
            "select percentile_disc(0.5) within group (order by amount) from v",
            "select (array[5,6,7,8])[amount] from v",
            "select cast((array[5,6,7,8])[1 : amount] as text) from v",
            "select substring('abcdef' from amount for 1) from v",
            "select trim(both cast(amount as text) from '1234') from v",
            "select overlay('abcdef' placing 'x' from amount) from v where id = 1",
            "select sum(id) over (partition by amount > 2) from v",
            "select count(*) from v group by grouping sets ((amount > 2), ())",
            "select distinct on (amount > 2) id from v order by amount > 2, id",
            "select id from v where case amount when 1 then true end")
        .map(
            sql ->
                dynamicTest(
                    sql,
                    () ->
                        check(
                            sql,
                            "update t set n = 4 where id = 1",
                            "insert into t values (0,1,'z',true)",
                            "insert into t values (9,null,null,null)")));
  }
}
