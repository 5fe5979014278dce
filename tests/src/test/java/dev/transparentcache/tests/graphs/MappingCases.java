package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OrderColumn;
import java.sql.Types;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.JavaType;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.query.NativeQuery;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.AbstractClassJavaType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.hibernate.type.descriptor.jdbc.JdbcTypeIndicators;

/** Mappings that Hibernate's own cache paths read differently from its database path. */
final class MappingCases extends Cases {
  MappingCases(boolean enhanced) {
    super(enhanced);
  }

  @Entity(name = "Ticket")
  @Cache(usage = READ_WRITE)
  static class Ticket {
    @Id int id;

    @ElementCollection
    @OrderColumn(name = "place")
    @CollectionTable(name = "number", joinColumns = @JoinColumn(name = "ticket"))
    @Column(name = "n")
    @Cache(usage = READ_WRITE)
    int[] numbers;

    @Override
    public String toString() {
      return Arrays.toString(numbers);
    }
  }

  public void anArrayCollectionIsLoadedAndNotDeleted() {
    try (App app =
        start(
            "insert into ticket values (1); insert into number (ticket, place, n) values (1, 0, 7),"
                + " (1, 1, 8)",
            Ticket.class)) {
      Load.find(app, Ticket.class, 1).cache();
      Load owners =
          new Load(app, session -> session.createQuery("from Ticket", Ticket.class).list()).cache();
      assertThat(app.factory().<Load.Answer>fromTransaction(owners::run))
          .isEqualTo(new Load.Answer("[[7, 8]]", true));
      assertThat(app.database().value("select count(*) from number")).isEqualTo("2");
    }
  }

  @Embeddable
  static class Size {
    int width;
    String unit;
  }

  @Embeddable
  @DiscriminatorColumn(name = "coat_kind")
  @jakarta.persistence.DiscriminatorValue("Coat")
  static class Coat {
    String colour;
  }

  @Embeddable
  @jakarta.persistence.DiscriminatorValue("Varnish")
  static class Varnish extends Coat {
    Integer gloss;
  }

  @Entity(name = "Maker")
  static class Maker {
    @Id int id;
    String name;
  }

  @Entity(name = "Door")
  static class Door {
    @Id int id;

    @JdbcTypeCode(SqlTypes.JSON)
    Size size;

    Coat coat;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    Maker maker;

    @ManyToOne
    @JoinTable(
        name = "fitting",
        joinColumns = @JoinColumn(name = "door"),
        inverseJoinColumns = @JoinColumn(name = "fitter"))
    Maker fitter;
  }

  public void columnsThatHibernateSkipsAreKept() {
    try (App app =
        start(
            "insert into maker values (1, 'm'); insert into door (id, size, coat_kind, colour,"
                + " gloss, maker_id) values (1, '{\"width\": 9, \"unit\": \"dm\"}', 'Varnish',"
                + " 'red', 3, 5), (2, null, 'Coat', 'blue', null, 1)",
            Door.class,
            Maker.class,
            Size.class,
            Coat.class,
            Varnish.class)) {
      for (String hql :
          List.of(
              "from Door d order by d.id",
              "from Door d left join fetch d.maker order by d.id",
              "from Door d left join fetch d.fitter order by d.id")) {
        // The session that fills has the entity already, so Hibernate reads only its identifier.
        app.factory()
            .inSession(
                session -> {
                  session.find(Door.class, 1);
                  session.createQuery(hql, Door.class).list();
                });
        Load doors =
            new Load(
                app,
                session -> new Portrait(session).of(session.createQuery(hql, Door.class).list()));
        assertThat(doors.cache().uncached()).contains("width=9", "gloss=3", "name=m");
      }
    }
  }

  /** Not serializable. */
  record Code(String text) {}

  public static class CodeType extends AbstractClassJavaType<Code> {
    public CodeType() {
      super(Code.class);
    }

    @Override
    public JdbcType getRecommendedJdbcType(JdbcTypeIndicators context) {
      return context.getJdbcType(Types.VARCHAR);
    }

    @Override
    public <X> X unwrap(Code value, Class<X> type, WrapperOptions options) {
      return value == null ? null : type.cast(type == String.class ? value.text() : value);
    }

    @Override
    public <X> Code wrap(X value, WrapperOptions options) {
      return value == null ? null : value instanceof Code code ? code : new Code((String) value);
    }
  }

  @Embeddable
  static class Contact {
    String town;

    @ElementCollection
    @CollectionTable(name = "phone")
    Set<String> phones = new HashSet<>();
  }

  @Entity(name = "Firm")
  static class Firm {
    @Id int id;

    @JavaType(CodeType.class)
    Code code;

    String[] tags;
    Contact contact;
  }

  public void valuesThatHibernatesOwnKeyCannotHold() {
    try (App app =
        start("insert into firm (id, code, tags, town) values (1, 'c', '{a}', 'w')", Firm.class)) {
      Contact contact = new Contact();
      contact.town = "w";
      for (Read read :
          List.of(
              app.hql("select id from Firm where code = ?1", new Code("c")),
              app.hql("select tags || ?1 from Firm", "b"),
              app.hql("select id from Firm where contact = ?1", contact))) {
        assertThat(read.cache().uncached()).hasSize(1);
      }
    }
  }

  public static class Words implements AttributeConverter<List<String>, String[]> {
    @Override
    public String[] convertToDatabaseColumn(List<String> words) {
      return words == null ? null : words.toArray(String[]::new);
    }

    @Override
    public List<String> convertToEntityAttribute(String[] words) {
      return words == null ? null : Arrays.asList(words);
    }
  }

  @Entity(name = "Note")
  static class Note {
    @Id int id;

    @Convert(converter = Words.class)
    @Column(columnDefinition = "text[]", updatable = false, insertable = false)
    List<String> words;

    @JdbcTypeCode(SqlTypes.JSON)
    Object data;

    byte[] bytes;
    java.sql.Timestamp written;

    @SuppressWarnings({"unchecked", "JavaUtilDate"})
    void scribble() {
      words.set(0, "edited");
      // Hibernate 6.6 gives the text.
      if (data instanceof Map<?, ?> map) {
        ((Map<String, Object>) map).put("k", "edited");
      }
      bytes[0] = 9;
      written.setTime(0);
    }
  }

  public void anEditThatIsNeverSavedStaysWithItsSession() {
    try (App app =
        start(
            "insert into note (id, words, data, bytes, written) values (1, '{w}', '{\"k\": 1}',"
                + " '\\x01', '2020-01-01')",
            Note.class)) {
      Load note = new Load(app, session -> new Portrait(session).of(session.find(Note.class, 1)));
      for (int fillThenHit = 0; fillThenHit < 2; fillThenHit++) {
        app.factory().inSession(session -> session.find(Note.class, 1).scribble());
        assertThat(note.assertHit().uncached()).doesNotContain("edited");
      }
    }
  }

  @Entity(name = "Post")
  @SQLRestriction("not exists (select 1 from ban b where b.post_id = id)")
  static class Post {
    @Id int id;

    @Override
    public String toString() {
      return "post " + id;
    }
  }

  public void aRestrictionIsWatchedAsItIsRendered() {
    try (App app =
        start(
            "create table ban (id int, post_id int); insert into post values (1), (2)",
            Post.class)) {
      Load post =
          Load.find(app, Post.class, 1)
              .survives("insert into ban values (1, 2)")
              .follows("insert into ban values (7, 1)");
      assertThat(post.uncached()).isEqualTo("null");
    }
  }

  public void aNativeQueryWithAnAliasIsAHit() {
    try (App app = start("insert into maker values (1, 'm'), (2, 'n')", Maker.class)) {
      new Load(
              app,
              session -> {
                NativeQuery<?> query =
                    session.createNativeQuery(
                        "select {m.*} from maker m where m.id = 1", Maker.class, "m");
                return new Portrait(session).of(query.list());
              })
          .survives("update maker set name = 'x' where id = 2")
          .follows("update maker set name = 'x' where id = 1");
    }
  }

  public void aSelectListOfOnlyASubqueryIsWatchedByItsOwnRows() {
    try (App app =
        start(
            "create table part (maker int, price int); insert into maker values (1, 'm'), (2, 'n')",
            Maker.class)) {
      for (String output :
          List.of(
              "(select count(*) from part p where p.maker = m.id)",
              "coalesce((select sum(p.price) from part p where p.maker = m.id), 0)",
              "lower(m.name) || (select max(p.price + m.id) from part p where p.maker = m.id)")) {
        app.writeOutside("delete from part");
        app.sql("select " + output + " from maker m where m.id = ?1", 1)
            .survives("insert into part values (2, 5)")
            .follows("insert into part values (1, 5)");
      }
      // The aggregate belongs to the outer query, which then yields a row for no maker too.
      app.writeOutside("delete from part");
      app.sql("select (select count(m.id) + p.price from part p) from maker m where m.id = ?1", 9)
          .follows("insert into part values (1, 5)", "update part set price = 6");
      assertThat(app.cache().shapes().toString()).contains("may belong to the query around it");
    }
  }
}
