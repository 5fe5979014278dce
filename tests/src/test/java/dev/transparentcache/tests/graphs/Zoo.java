package dev.transparentcache.tests.graphs;

import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Basic;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.UUID;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.ConcreteProxy;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.ParamDef;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.SortNatural;
import org.hibernate.type.SqlTypes;

/** Every kind of inheritance, association, identifier and collection, in one model. */
final class Zoo {
  static final Class<?>[] CLASSES = {
    Keeper.class,
    Pass.class,
    Locker.class,
    Animal.class,
    Cat.class,
    Bird.class,
    Enclosure.class,
    Pond.class,
    Vehicle.class,
    Van.class,
    Feeding.class,
    Shift.class,
    Sponsor.class,
    Food.class,
    Address.class,
    Diet.class
  };

  static final String ROWS =
      """
      insert into food (code, price, deleted) select 'f' || g, g * 1.5, g = 4 from generate_series(1, 4) g;
      insert into keeper (id, version, name, street, floor, diary, hired, skills, mood, boss_id)
        select g, 0, 'k' || g, 's' || g, g, 'diary ' || g, date '2020-01-01' + g, array['a', 'b' || g], 'calm', nullif(g - 1, 0)
        from generate_series(1, 4) g;
      insert into keeper_extra (id, motto) values (1, 'm1'), (3, 'm3');
      insert into pass (keeper_id, level) values (1, 1), (2, 2);
      insert into locker (id, number, keeper_id) values (md5('1')::uuid, 1, 1), (md5('2')::uuid, 2, null), (md5('3')::uuid, 3, 3);
      insert into enclosure (id, label, keeper_id, opens) select g, 'e' || g, g, time '08:00' from generate_series(1, 4) g;
      insert into pond (id, depth) values (2, 1.5), (4, 0.25);
      insert into animal (dtype, id, name, lives, span, enclosure_id, diet, seen, photo, shy)
        values ('Cat', 1, 'tom', 9, null, 1, '{"grams": 5, "kind": "fish"}', '2021-03-28 01:30+00', '\\x0102', 'Y'),
          ('Bird', 2, 'jay', null, 30, 1, null, null, null, 'N'), ('Animal', 3, 'ant', null, null, 2, null, null, null, 'N'),
          ('Cat', 4, 'leo', 1, null, null, '{"grams": 1}', null, '\\x', 'Y');
      insert into likes (animal_id, food_code) values (1, 'f1'), (1, 'f2'), (2, 'f2'), (3, 'f4');
      insert into trick (animal_id, place, trick) values (1, 0, 'sit'), (1, 1, 'beg'), (2, 0, 'sing');
      insert into home (keeper_id, kind, street, floor) values (1, 'main', 'x', 1), (1, 'summer', 'y', 2), (2, 'main', 'z', 3);
      insert into nickname (keeper_id, nickname) values (1, 'b'), (1, 'a'), (3, 'c');
      insert into score (enclosure_id, place, score) values (1, 0, 5), (1, 1, 6);
      insert into round (enclosure_id, place, animal_id) values (1, 0, 2), (1, 1, 1);
      insert into vehicle (id, wheels, driver_id) values (1, 2, 1), (3, 3, null);
      insert into van (id, wheels, load, driver_id) values (2, 4, 7, 2), (4, 6, 8, 1);
      insert into feeding (day, animal, grams, food_code, lasted) select 1, g, g * 10, 'f' || g, 60000000000 from generate_series(1, 3) g;
      insert into shift (day, keeper_id, hours, began) select 1, g, g, '2022-01-01 10:00+02' from generate_series(1, 3) g;
      insert into sponsor (id, gift, animal_id, keeper_name) values (1, 1, 1, 'k1'), (2, 2, 9, 'k2'), (3, -3, 2, null), (4, 4, null, 'k1');
      insert into visit (sponsor_id, enclosure_id) values (1, 2);
      """;

  private Zoo() {}

  /** Access is by methods, so that proxies and enhancement see it. */
  interface Thing {
    /** What leads to more loads: associations, collections and lazy attributes. */
    List<Object> links();

    void edit(int seed);
  }

  enum Mood {
    calm,
    cross
  }

  @Embeddable
  record Address(String street, Integer floor) {}

  @Embeddable
  static class Diet {
    Integer grams;
    String kind;
  }

  public static class YesNo implements AttributeConverter<Boolean, String> {
    @Override
    public String convertToDatabaseColumn(Boolean value) {
      return Boolean.TRUE.equals(value) ? "Y" : "N";
    }

    @Override
    public Boolean convertToEntityAttribute(String text) {
      return "Y".equals(text);
    }
  }

  @Entity(name = "Keeper")
  @SecondaryTable(name = "keeper_extra")
  @Cache(usage = READ_WRITE)
  @NaturalIdCache
  @BatchSize(size = 3)
  @FilterDef(name = "tame", parameters = @ParamDef(name = "most", type = Integer.class))
  static class Keeper implements Thing {
    @Id Integer id;
    @Version int version;
    @NaturalId String name;
    Address address;
    LocalDate hired;
    String[] skills;

    @Enumerated(EnumType.STRING)
    Mood mood;

    @Basic(fetch = FetchType.LAZY)
    String diary;

    @Column(table = "keeper_extra")
    String motto;

    @Formula("(select count(*) from enclosure e where e.keeper_id = id)")
    long charges;

    @ManyToOne(fetch = FetchType.LAZY)
    Keeper boss;

    @OneToOne(mappedBy = "keeper")
    Locker locker;

    @OneToMany(mappedBy = "keeper")
    @OrderBy
    @Fetch(FetchMode.SUBSELECT)
    List<Enclosure> enclosures;

    @ElementCollection
    @CollectionTable(name = "home", joinColumns = @JoinColumn(name = "keeper_id"))
    @MapKeyColumn(name = "kind")
    @Cache(usage = READ_WRITE)
    Map<String, Address> homes;

    @ElementCollection
    @CollectionTable(name = "nickname", joinColumns = @JoinColumn(name = "keeper_id"))
    @Column(name = "nickname")
    @SortNatural
    @BatchSize(size = 2)
    SortedSet<String> nicknames;

    @Override
    public List<Object> links() {
      return Arrays.asList(boss, locker, enclosures, homes, nicknames, diary);
    }

    @Override
    public void edit(int seed) {
      switch (seed % 5) {
        case 0 -> diary = "diary " + seed;
        case 1 -> skills[0] = "skill " + seed;
        case 2 -> homes.put("main", new Address("street", seed));
        case 3 -> motto = "motto " + seed;
        default -> nicknames.add("n" + seed % 3);
      }
    }
  }

  @Entity(name = "Pass")
  static class Pass implements Thing {
    @Id Integer id;
    int level;

    @OneToOne(fetch = FetchType.LAZY)
    @MapsId
    Keeper keeper;

    @Override
    public List<Object> links() {
      return Arrays.asList(keeper);
    }

    @Override
    public void edit(int seed) {
      level = seed;
    }
  }

  @Entity(name = "Locker")
  static class Locker implements Thing {
    @Id UUID id;
    int number;

    @OneToOne(fetch = FetchType.LAZY)
    Keeper keeper;

    @Override
    public List<Object> links() {
      return Arrays.asList(keeper);
    }

    @Override
    public void edit(int seed) {
      number = seed;
    }
  }

  @Entity(name = "Animal")
  @Cache(usage = READ_WRITE)
  @ConcreteProxy
  static class Animal implements Thing {
    @Id Long id;
    Instant seen;
    byte[] photo;

    @ColumnTransformer(read = "lower(name)")
    String name;

    @Convert(converter = YesNo.class)
    Boolean shy;

    @JdbcTypeCode(SqlTypes.JSON)
    Diet diet;

    @ManyToOne(fetch = FetchType.LAZY)
    Enclosure enclosure;

    @ManyToMany
    @JoinTable(
        name = "likes",
        joinColumns = @JoinColumn(name = "animal_id"),
        inverseJoinColumns = @JoinColumn(name = "food_code"))
    @OrderBy
    @BatchSize(size = 3)
    Set<Food> likes;

    @ElementCollection
    @CollectionTable(name = "trick", joinColumns = @JoinColumn(name = "animal_id"))
    @OrderColumn(name = "place")
    @Column(name = "trick")
    List<String> tricks;

    @Override
    public List<Object> links() {
      return Arrays.asList(enclosure, likes, tricks);
    }

    @Override
    public void edit(int seed) {
      switch (seed % 4) {
        case 0 -> name = "Name " + seed;
        case 1 -> shy = !shy;
        case 2 -> photo = new byte[] {(byte) seed};
        default -> {
          if (tricks.size() > 2) {
            tricks.remove(0);
          } else {
            tricks.add("trick " + seed);
          }
        }
      }
    }
  }

  @Entity(name = "Cat")
  static class Cat extends Animal {
    Integer lives;
  }

  @Entity(name = "Bird")
  static class Bird extends Animal {
    Short span;
  }

  @Entity(name = "Enclosure")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Enclosure implements Thing {
    @Id Integer id;
    String label;
    LocalTime opens;

    @ManyToOne(fetch = FetchType.LAZY)
    Keeper keeper;

    @OneToMany(mappedBy = "enclosure")
    @OrderBy
    @Filter(name = "tame", condition = "id <= :most")
    @Cache(usage = READ_WRITE)
    List<Animal> animals;

    @ManyToMany
    @JoinTable(
        name = "round",
        joinColumns = @JoinColumn(name = "enclosure_id"),
        inverseJoinColumns = @JoinColumn(name = "animal_id"))
    @OrderColumn(name = "place")
    List<Animal> round;

    @ElementCollection
    @CollectionTable(name = "score", joinColumns = @JoinColumn(name = "enclosure_id"))
    @OrderColumn(name = "place")
    @Column(name = "score")
    int[] scores;

    @Override
    public List<Object> links() {
      return Arrays.asList(keeper, animals, round);
    }

    @Override
    public void edit(int seed) {
      label = "label " + seed;
    }
  }

  @Entity(name = "Pond")
  static class Pond extends Enclosure {
    double depth;
  }

  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  static class Vehicle implements Thing {
    @Id Integer id;
    int wheels;

    @ManyToOne
    @Fetch(FetchMode.SELECT)
    Keeper driver;

    @Override
    public List<Object> links() {
      return Arrays.asList(driver);
    }

    @Override
    public void edit(int seed) {
      wheels = seed;
    }
  }

  @Entity(name = "Van")
  static class Van extends Vehicle {
    int load;
  }

  @Entity(name = "Food")
  @SoftDelete
  @Cache(usage = READ_WRITE)
  static class Food implements Thing {
    @Id String code;
    BigDecimal price;

    @Override
    public List<Object> links() {
      return List.of();
    }

    @Override
    public void edit(int seed) {
      price = BigDecimal.valueOf(seed, 2);
    }
  }

  @Embeddable
  record FeedingId(int day, int animal) implements Serializable {}

  @Entity(name = "Feeding")
  static class Feeding implements Thing {
    @EmbeddedId FeedingId id;
    int grams;
    Duration lasted;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    Food food;

    @Override
    public List<Object> links() {
      return Arrays.asList(food);
    }

    @Override
    public void edit(int seed) {
      grams = seed;
    }
  }

  record ShiftId(int day, Integer keeper) implements Serializable {}

  @Entity(name = "Shift")
  @IdClass(ShiftId.class)
  static class Shift implements Thing {
    @Id int day;
    @Id @ManyToOne Keeper keeper;
    float hours;
    OffsetDateTime began;

    @Override
    public List<Object> links() {
      return Arrays.asList(keeper);
    }

    @Override
    public void edit(int seed) {
      hours = seed / 3f;
    }
  }

  @Entity(name = "Sponsor")
  @SQLRestriction("gift >= 0")
  @Filter(name = "tame", condition = "gift <= :most")
  static class Sponsor implements Thing {
    @Id Integer id;
    int gift;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    Animal animal;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "keeper_name", referencedColumnName = "name")
    Keeper keeper;

    @ManyToOne
    @JoinTable(
        name = "visit",
        joinColumns = @JoinColumn(name = "sponsor_id"),
        inverseJoinColumns = @JoinColumn(name = "enclosure_id"))
    Enclosure favourite;

    @Override
    public List<Object> links() {
      return Arrays.asList(animal, keeper, favourite);
    }

    @Override
    public void edit(int seed) {
      gift = seed % 5;
    }
  }
}
