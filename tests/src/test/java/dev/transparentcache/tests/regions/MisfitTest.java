package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Warnings;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a Hibernate that has renamed something a hook uses, the application works uncached. */
class MisfitTest {
  @ParameterizedTest
  @ValueSource(strings = {"createRowReader", "resolveLoadPlan", "shouldReturnProxies"})
  void itIsFoundAtStart(String method) throws Exception {
    String url = Postgres.newDatabase().url();
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (Warnings warnings = new Warnings();
        URLClassLoader loader = new RenamingLoader(method)) {
      Thread.currentThread().setContextClassLoader(loader);
      Constructor<?> application =
          loader.loadClass(Application.class.getName()).getDeclaredConstructor(String.class);
      application.setAccessible(true);

      assertThat(((Supplier<?>) application.newInstance(url)).get()).isEqualTo("[] [one] false");
      assertThat(warnings.messages())
          .singleElement()
          .asString()
          .contains("does not fit Hibernate", method.substring(1));
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  record Application(String url) implements Supplier<String> {
    @Override
    public String get() {
      try (SessionFactory factory =
          new org.hibernate.cfg.Configuration()
              .addAnnotatedClass(Items.Item.class)
              .setProperty("hibernate.connection.url", url)
              .setProperty("hibernate.connection.username", Database.OWNER)
              .setProperty("hibernate.hbm2ddl.auto", "create-only")
              .setProperty("hibernate.cache.use_query_cache", "true")
              .setProperty(
                  "hibernate.cache.region.factory_class", TransparentRegionFactory.class.getName())
              .buildSessionFactory()) {
        Function<Session, List<Items.Item>> items =
            session -> session.createQuery("from Item", Items.Item.class).setCacheable(true).list();
        List<Items.Item> first = factory.fromSession(items);
        factory.inTransaction(
            session -> App.execute(session, "insert into item (id, name) values (1, 'one')"));
        return first
            + " "
            + factory.fromSession(items)
            + " "
            + TransparentCache.of(factory).health().caching();
      }
    }
  }

  /** Loads Hibernate and the library anew, with a name changed throughout Hibernate alone. */
  private static final class RenamingLoader extends URLClassLoader {
    private final String name;

    RenamingLoader(String name) {
      super(new URL[0], MisfitTest.class.getClassLoader());
      this.name = name;
    }

    @Override
    protected synchronized Class<?> loadClass(String type, boolean resolve)
        throws ClassNotFoundException {
      if (!type.startsWith("org.hibernate.") && !type.startsWith("dev.transparentcache.")) {
        return super.loadClass(type, resolve);
      }
      Class<?> known = findLoadedClass(type);
      if (known != null) {
        return known;
      }
      try (InputStream file = getResourceAsStream(type.replace('.', '/') + ".class")) {
        if (file == null) {
          throw new ClassNotFoundException(type);
        }
        String code = new String(file.readAllBytes(), StandardCharsets.ISO_8859_1);
        byte[] bytes =
            (type.startsWith("org.hibernate.") ? code.replace(name, "X" + name.substring(1)) : code)
                .getBytes(StandardCharsets.ISO_8859_1);
        return defineClass(type, bytes, 0, bytes.length);
      } catch (IOException e) {
        throw new ClassNotFoundException(type, e);
      }
    }
  }
}
