package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_ONLY;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyColumn;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SQLSelect;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.Subselect;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Rarer mappings, with each of the ways in which Hibernate lays its entries out. */
@ParameterizedClass
@ValueSource(
    strings = {
      "hibernate.cache.use_minimal_puts",
      "hibernate.cache.use_structured_entries",
      "hibernate.cache.use_reference_entries"
    })
class UnusualMappingsTest {
  private static App app;

  @Parameter String setting;

  @Entity(name = "Port")
  @Cache(usage = READ_WRITE)
  static class Port {
    @Id int id;

    @Column(unique = true)
    String code;

    int[] depths;

    @ElementCollection(fetch = FetchType.EAGER)
    @CollectionTable(name = "fee", joinColumns = @JoinColumn(name = "port_id"))
    @MapKeyColumn(name = "kind")
    @Cache(usage = READ_WRITE)
    Map<String, Fee> fees;

    @Override
    public String toString() {
      return id + " " + code + Arrays.toString(depths) + new TreeMap<>(fees);
    }
  }

  @Embeddable
  record Fee(int amount, String currency) {}

  @Entity(name = "Ship")
  @Cache(usage = READ_WRITE)
  @BatchSize(size = 5)
  static class Ship {
    @Id int id;

    @ManyToOne
    @JoinColumn(
        name = "home",
        referencedColumnName = "code",
        foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
    @Fetch(FetchMode.SELECT)
    Port home;

    @Override
    public String toString() {
      return id + " of " + home;
    }
  }

  record BerthId(String name, int port) implements Serializable {}

  @Entity(name = "Berth")
  @IdClass(BerthId.class)
  @Cache(usage = READ_WRITE)
  static class Berth {
    @Id int port;
    @Id String name;
    int size;

    @ElementCollection
    @CollectionTable(
        name = "bollard",
        joinColumns = {
          @JoinColumn(name = "port", referencedColumnName = "port"),
          @JoinColumn(name = "name", referencedColumnName = "name")
        })
    @Column(name = "number")
    @BatchSize(size = 2)
    @Cache(usage = READ_WRITE)
    Set<Integer> bollards;

    @Override
    public String toString() {
      return name + size + new TreeSet<>(bollards);
    }
  }

  @Entity(name = "Flag")
  @Immutable
  @Cache(usage = READ_ONLY)
  static class Flag {
    @Id UUID id;
    String colour;

    @Override
    public String toString() {
      return colour;
    }
  }

  @Entity(name = "Permit")
  @SoftDelete
  @Cache(usage = READ_WRITE)
  static class Permit {
    @Id int id;

    @ElementCollection
    @CollectionTable(name = "stamp", joinColumns = @JoinColumn(name = "permit_id"))
    @Column(name = "expires")
    @SQLRestriction("expires > current_date")
    @Cache(usage = READ_WRITE)
    List<LocalDate> stamps;

    @Override
    public String toString() {
      return "permit " + id;
    }
  }

  @Entity(name = "Tide")
  @Cache(usage = READ_WRITE)
  static class Tide {
    @Id int id;

    @Formula("random()")
    double level;

    @Override
    public String toString() {
      return "level " + level;
    }
  }

  @Entity(name = "Traffic")
  @Immutable
  @Subselect(
      "select p.id, (select count(*) from ship s where s.home = p.code) as ships from port p")
  @Cache(usage = READ_ONLY)
  static class Traffic {
    @Id int id;
    long ships;

    @Override
    public String toString() {
      return ships + " ships";
    }
  }

  @Entity(name = "Pilot")
  @SQLSelect(sql = "select id, (select count(*) from ship) as trips from pilot where id = ?")
  @Cache(usage = READ_WRITE)
  static class Pilot {
    @Id int id;
    long trips;

    @Override
    public String toString() {
      return trips + " trips";
    }
  }

  @BeforeParameterizedClassInvocation
  static void start(String setting) {
    try (Warnings warnings = new Warnings()) {
      app =
          App.with()
              .entities(
                  Port.class,
                  Ship.class,
                  Berth.class,
                  Flag.class,
                  Permit.class,
                  Tide.class,
                  Traffic.class,
                  Pilot.class)
              .set(setting, "true")
              .start();
      assertThat(warnings.messages()).isEmpty();
    }
  }

  @AfterParameterizedClassInvocation
  static void close() {
    app.close();
  }

  @BeforeEach
  void restoreRows() {
    app.writeOutside(
        "delete from fee; delete from ship; delete from port; delete from bollard; delete from"
            + " berth; delete from flag; delete from permit; delete from tide; delete from pilot;"
            + " insert into port (id, code, depths) values (1, 'a', '{1}'), (2, 'b', '{2}'); insert"
            + " into fee (port_id, kind, amount, currency) values (1, 'day', 1, 'eur'); insert into"
            + " ship (id, home) values (1, 'a'), (2, 'b'); insert into berth (port, name, size)"
            + " values (1, 'n', 1), (1, 's', 1), (2, 'n', 1); insert into flag (id, colour) values"
            + " ('00000000-0000-0000-0000-000000000001', 'red'); insert into permit (id, deleted)"
            + " values (1, false); insert into tide values (1); insert into pilot (id, trips)"
            + " values (1, 0)");
    app.factory().getCache().evictAllRegions();
  }

  @Test
  void anEagerMapOfEmbeddables() {
    Load.find(app, Port.class, 1)
        .survives("update port set depths = '{}' where id = 2")
        .follows(
            "update fee set currency = 'usd'",
            "update fee set kind = 'night'",
            "update fee set port_id = 2",
            "update fee set port_id = 1");
  }

  @Test
  void changingALoadedEntityChangesNoHit() {
    for (int fillThenHit = 0; fillThenHit < 2; fillThenHit++) {
      app.factory()
          .inSession(
              session -> {
                Port port = session.find(Port.class, 1);
                port.depths[0] = 99;
                port.fees.clear();
              });
      Load.find(app, Port.class, 1).assertHit();
    }
  }

  @Test
  void aReferenceByAnotherKey() {
    String swap =
        "update port set code = 'c' where id = 1; update port set code = 'a' where id = 2";
    Load ship = Load.find(app, Ship.class, 1).follows(swap);
    restoreRows();
    app.factory()
        .inSession(
            session -> {
              ship.run(session);
              session.detach(session.find(Ship.class, 1));
              app.writeOutside(swap);
              ship.run(session);
            });
    ship.assertFresh();
  }

  @Test
  void anIdClassWithBatchesOfEmptyCollections() {
    List<BerthId> ids = List.of(new BerthId("n", 1), new BerthId("s", 1), new BerthId("n", 2));
    new Load(app, session -> ids.stream().map(id -> session.find(Berth.class, id)).toList())
        .follows(
            "update berth set size = 2 where name = 's'",
            "insert into bollard (port, name, number) values (2, 'n', 1)",
            "insert into bollard (port, name, number) values (1, 's', 1)",
            "insert into bollard (port, name, number) values (1, 'n', 1)");
  }

  @Test
  @SuppressWarnings("removal") // its successor is not in Hibernate 6.6
  void severalEntitiesAtOnce() {
    new Load(
            app,
            session ->
                session.byMultipleIds(Port.class).with(session.getCacheMode()).multiLoad(1, 2))
        .follows("update port set depths = '{}' where id = 2");
  }

  @Test
  void anImmutableEntityThatTheDatabaseChanges() {
    Load.find(app, Flag.class, new UUID(0, 1)).follows("update flag set colour = 'blue'");
  }

  @Test
  void aSoftDeletion() {
    Load.find(app, Permit.class, 1).follows("update permit set deleted = true");
  }

  @Test
  void aSubselect() {
    Load.find(app, Traffic.class, 1)
        .survives("delete from ship where id = 2")
        .follows("delete from ship");
  }

  @Test
  void whatChangesWithoutAWriteIsNotCached() {
    Load tide = Load.find(app, Tide.class, 1);
    assertThat(tide.run().text()).isNotEqualTo(tide.run().text());
    new Load(app, session -> session.find(Permit.class, 1).stamps).assertMiss().assertMiss();
  }

  @Test
  void aCustomLoaderIsNotCached() {
    app.hql("from Pilot").cache();
    assertThat(Load.find(app, Pilot.class, 1).assertMiss().assertMiss().uncached())
        .isEqualTo("2 trips");
  }
}
