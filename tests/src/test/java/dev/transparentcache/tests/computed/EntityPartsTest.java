package dev.transparentcache.tests.computed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Values that are made of, or hold, the mutable parts of an entity. */
class EntityPartsTest {
  @Embeddable
  static class Place {
    String city;

    @Override
    public String toString() {
      return city;
    }
  }

  @Entity(name = "Client")
  static class Client {
    @Id int id;

    @Column(updatable = false)
    String code;

    @Embedded Place home;
    @ElementCollection List<Place> places = new ArrayList<>();
    @ElementCollection List<String> tags = new ArrayList<>();
  }

  private App app;

  @BeforeEach
  void start() {
    app = App.with().entities(Client.class).option("cache_all_queries", true).start();
    app.factory()
        .inTransaction(
            session -> {
              Client client = new Client();
              client.id = 1;
              client.code = "c";
              client.home = new Place();
              client.home.city = "Rome";
              client.places.add(new Place());
              client.places.get(0).city = "Oslo";
              client.tags.add("a");
              session.persist(client);
            });
    app.catchUp();
    new Counted<>(
            app,
            "warm",
            session -> {
              Client client = session.find(Client.class, 1);
              return "" + client.places + client.tags;
            })
        .cache();
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private void assertNoTrace(boolean before, Consumer<Client> change, Function<Client, ?> read) {
    Counted<Object> value =
        new Counted<>(
            app,
            "value",
            session -> {
              Object result = read.apply(session.find(Client.class, 1));
              assertThat(result.toString()).isNotEmpty();
              return result;
            });
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      if (before) {
        change.accept(session.find(Client.class, 1));
      }
      value.get(session);
      if (!before) {
        change.accept(session.find(Client.class, 1));
      }
      session.getTransaction().rollback();
    }
    assertThat(value.get().toString()).isEqualTo(value.uncached().toString());
  }

  @Test
  void anUnflushedChangeToACollectionsElementIsNotKept() {
    assertNoTrace(true, c -> c.places.get(0).city = "mine", c -> c.places.get(0).city);
  }

  @Test
  void anUnflushedChangeToAColumnThatIsNotUpdatedIsNotKept() {
    assertNoTrace(true, c -> c.code = "mine", c -> c.code);
  }

  @Test
  void anUnflushedChangeToAnEmbeddableIsNotKept() {
    assertNoTrace(true, c -> c.home.city = "mine", c -> c.home.city);
  }

  @Test
  void aReplacedCollectionIsNotKept() {
    assertNoTrace(true, c -> c.tags = new ArrayList<>(List.of("mine")), c -> List.copyOf(c.tags));
  }

  @Test
  void aQueuedAdditionIsNotKept() {
    assertNoTrace(true, c -> c.tags.add("mine"), c -> List.copyOf(c.tags));
  }

  @Test
  void aKeptEmbeddableDoesNotFollowItsEntity() {
    assertNoTrace(false, c -> c.home.city = "mine", c -> c.home);
  }

  @Test
  void aKeptViewOfALazyCollectionDoesNotFollowItsEntity() {
    assertNoTrace(false, c -> c.tags.add("mine"), c -> Collections.unmodifiableList(c.tags));
  }

  @Test
  void aCopyOfAnElementCollectionFollowsIt() {
    new Counted<>(app, "copy", session -> List.copyOf(session.find(Client.class, 1).tags))
        .follows("update client_tags set tags = 'b'");
  }

  @Test
  void aLargeBufferIsWeighed() {
    Counted<ByteBuffer> value =
        new Counted<>(
            app, "buffer", session -> ByteBuffer.allocate(session.find(Client.class, 1).id << 26));
    value.get();
    value.get();
    assertThat(value.runs()).isEqualTo(2);
  }
}
