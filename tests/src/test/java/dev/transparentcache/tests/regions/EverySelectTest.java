package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import jakarta.persistence.Cacheable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.StatelessSession;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** With {@code cache_all_queries}, each kind of load is cached without an annotation. */
@SuppressWarnings({"removal", "deprecation"}) // their successors are not in Hibernate 6.6
class EverySelectTest {
  private static final List<String> INSPECTED = new CopyOnWriteArrayList<>();
  private static App app;

  @Entity(name = "Team")
  static class Team {
    @Id int id;
    @NaturalId String code;
    String city;

    @OneToMany(mappedBy = "team")
    @OrderBy
    List<Player> players;

    @OneToMany(mappedBy = "team")
    @OrderBy
    @BatchSize(size = 5)
    List<Player> batched;

    @OneToMany(mappedBy = "team")
    @OrderBy
    @Fetch(FetchMode.SUBSELECT)
    List<Player> subselected;

    @Override
    public String toString() {
      return code + " " + city;
    }
  }

  @Entity(name = "Player")
  static class Player {
    @Id int id;
    String name;

    @ManyToOne(fetch = FetchType.LAZY)
    Team team;

    @Override
    public String toString() {
      return name;
    }
  }

  @Entity(name = "Fan")
  static class Fan {
    @Id int id;

    @ManyToOne
    @Fetch(FetchMode.SELECT)
    @JoinColumn(name = "team", referencedColumnName = "code")
    Team team;

    @Override
    public String toString() {
      return "fan of " + team;
    }
  }

  @Entity(name = "Shirt")
  static class Shirt {
    @Id int id;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    Player player;

    @Override
    public String toString() {
      return "shirt of " + player;
    }
  }

  @Entity(name = "Secret")
  @Cacheable(false)
  static class Secret {
    @Id int id;

    @ElementCollection Set<String> words;
  }

  @Entity(name = "Coach")
  static class Coach {
    @Id int id;
  }

  @Entity(name = "Spy")
  @Cacheable(false)
  static class Spy extends Coach {}

  @BeforeAll
  static void start() {
    app =
        App.with()
            .entities(
                Team.class,
                Player.class,
                Fan.class,
                Shirt.class,
                Secret.class,
                Coach.class,
                Spy.class)
            .option("cache_all_queries", true)
            .set(
                "hibernate.session_factory.statement_inspector",
                (org.hibernate.resource.jdbc.spi.StatementInspector)
                    sql -> {
                      INSPECTED.add(sql);
                      return sql;
                    })
            .start();
    app.writeOutside(
        "insert into secret values (1); insert into coach (dtype, id) values ('Coach', 1), ('Spy',"
            + " 2)");
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @BeforeEach
  void restoreRows() {
    app.writeOutside(
        "delete from shirt; delete from fan; delete from player; delete from team; insert into team"
            + " (id, code, city) values (1, 'a', 'x'), (2, 'b', 'y'), (3, 'c', 'z'); insert into"
            + " player (id, name, team_id) values (1, 'p', 1), (2, 'q', 2), (3, 'r', 3); insert"
            + " into fan (id, team) values (1, 'a'); insert into shirt (id, player_id) values (1,"
            + " 1), (2, 2)");
    app.factory().getCache().evictAllRegions();
  }

  private static Load load(Function<Session, ?> load) {
    return new Load(app, load);
  }

  private static List<Team> twoTeams(Session session) {
    return session.createQuery("from Team where id < 3 order by id", Team.class).list();
  }

  @Test
  void entities() {
    List<Function<Session, ?>> loads =
        List.of(
            session -> session.find(Team.class, 1),
            session -> session.getReference(Team.class, 1),
            session ->
                session.byMultipleIds(Team.class).with(session.getCacheMode()).multiLoad(1, 2),
            session -> session.bySimpleNaturalId(Team.class).load("a"),
            session -> session.bySimpleNaturalId(Team.class).getReference("a"),
            session ->
                session
                    .byMultipleNaturalId(Team.class)
                    .with(session.getCacheMode())
                    .enableOrderedReturn(false)
                    .multiLoad("a"),
            session -> session.find(Player.class, 1).team,
            session -> session.find(Fan.class, 1));
    for (Function<Session, ?> each : loads) {
      load(each)
          .survives("update team set city = city || '!' where id = 3")
          .follows("update team set city = city || '!' where id = 1");
    }
  }

  @Test
  void collections() {
    List<Function<Session, ?>> loads =
        List.of(
            session -> session.find(Team.class, 1).players,
            session -> twoTeams(session).stream().map(team -> team.batched).toList(),
            session -> twoTeams(session).stream().map(team -> team.subselected).toList());
    for (Function<Session, ?> each : loads) {
      load(each)
          .survives("update player set name = name || '!' where id = 3")
          .follows("update player set name = name || '!' where id = 1");
    }
  }

  @Test
  void statelessSessions() {
    Statistics statistics = app.factory().getStatistics();
    for (int run = 0; run < 2; run++) {
      statistics.clear();
      try (StatelessSession session = app.factory().openStatelessSession()) {
        assertThat(session.get(Team.class, 1)).hasToString("a x");
        assertThat(session.createQuery("select name from Player", String.class).list()).hasSize(3);
      }
      assertThat(statistics.getPrepareStatementCount()).isEqualTo(run == 0 ? 2 : 0);
    }
  }

  @Test
  void anEntityOptsOut() {
    Load.find(app, Secret.class, 1).run();
    List<Function<Session, ?>> loads =
        List.of(
            session -> session.find(Secret.class, 1).id,
            session -> session.find(Secret.class, 1).words,
            session -> session.createQuery("select count(*) from Secret", Long.class).list(),
            session -> session.find(Coach.class, 2).id,
            session -> session.createQuery("from Coach", Coach.class).list().size());
    long entries = app.cache().health().counts().entries();
    loads.forEach(each -> load(each).assertMiss().assertMiss());
    assertThat(app.cache().health().counts().entries()).isEqualTo(entries);

    load(session -> session.find(Coach.class, 1).id).cache();
    app.hql("select id from Secret").cache();
  }

  @Test
  void aFindAfterAQueryNeedsNoSql() {
    load(session -> session.createQuery("from Player p join fetch p.team", Player.class).list())
        .run();
    app.writeOutside("update player set name = 'x' where id = 2");

    Load.find(app, Team.class, 2).assertHit().follows("update team set city = 'w' where id = 2");
    load(session -> session.find(Player.class, 1).team)
        .assertHit()
        .follows("update player set team_id = 3 where id = 1");
    Load.find(app, Player.class, 2).assertMiss();

    app.factory().getCache().evictAllRegions();
    load(session -> session.find(Team.class, 2).players).run();
    Load.find(app, Player.class, 2).assertHit();
  }

  @Test
  void aJoinedRowCountsOnlyIfTheLoadWouldFindTheSame() {
    app.writeOutside("delete from player where id = 2");
    load(session ->
            session.createQuery("from Shirt s left join fetch s.player", Shirt.class).list())
        .run();
    Load.find(app, Shirt.class, 1).assertHit().follows("update player set name = 'x' where id = 1");
    Load.find(app, Shirt.class, 2)
        .assertHit()
        .follows("insert into player (id, name) values (2, 'back')");

    app.factory().getCache().evictAllRegions();
    load(session ->
            session
                .createQuery(
                    "select s, p from Shirt s left join s.player p on p.name = 'nobody'",
                    Object[].class)
                .list()
                .size())
        .run();
    assertThat(Load.find(app, Shirt.class, 1).assertFresh().text()).isEqualTo("shirt of x");
  }

  @Test
  void aHitIsNoStatementToAnyObserver() {
    Load team =
        load(session -> twoTeams(session).get(0).players + " " + session.find(Team.class, 3))
            .cache();
    Statistics statistics = app.factory().getStatistics();
    statistics.clear();
    INSPECTED.clear();
    List<String> logged = new ArrayList<>();
    Logger log = Logger.getLogger("org.hibernate.SQL");
    log.setLevel(Level.FINE);
    log.setFilter(record -> !logged.add(record.getMessage()));
    try (Session session = app.factory().openSession()) {
      int[] executed = {0};
      session.addEventListeners(
          new SessionEventListener() {
            @Override
            public void jdbcExecuteStatementStart() {
              executed[0]++;
            }
          });
      Supplier<List<Long>> counts =
          () ->
              List.of(
                  (long) executed[0],
                  (long) logged.size(),
                  (long) INSPECTED.size(),
                  statistics.getPrepareStatementCount(),
                  statistics.getQueryExecutionCount(),
                  statistics.getEntityLoadCount(),
                  statistics.getCollectionLoadCount(),
                  statistics.getCollectionFetchCount());
      team.run(session);
      assertThat(counts.get()).containsOnly(0L);

      session.clear();
      team.uncached(session);
      assertThat(counts.get()).doesNotContain(0L);
    } finally {
      log.setLevel(null);
      log.setFilter(null);
    }
  }

  @Test
  void refreshAndMergeAskTheDatabase() {
    Load.find(app, Team.class, 1).cache();
    app.factory()
        .inSession(
            session -> {
              Team team = session.find(Team.class, 1);
              for (int run = 0; run < 2; run++) {
                assertThat(
                        load(same -> {
                              same.refresh(team);
                              return team;
                            })
                            .run(session)
                            .hit())
                    .isFalse();
              }
              session.clear();
              for (int run = 0; run < 2; run++) {
                assertThat(load(same -> same.merge(team)).run(session).hit()).isFalse();
                session.clear();
              }
            });
  }

  @Test
  void theEvictionApiReachesEntitiesWithoutARegion() {
    Load one = Load.find(app, Team.class, 1).cache();
    Load two = Load.find(app, Team.class, 2).cache();
    Load both =
        load(session ->
                session.byMultipleIds(Team.class).with(session.getCacheMode()).multiLoad(1, 2))
            .cache();
    app.factory().getCache().evict(Team.class, 1L);
    one.assertMiss();
    both.assertMiss();
    two.assertHit();
    app.factory().getCache().evictAll();
    two.assertMiss();
  }
}
