package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static dev.transparentcache.tests.redis.Fleet.awaitRedis;
import static dev.transparentcache.tests.redis.Fleet.publish;
import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.operations.Tools;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Cluster, Sentinel, TLS and credentials. */
class TopologiesTest {
  private static final String RENAME = "update songs set title = 'new' where song_id = 3";
  private static final String PASSWORD = "Se/cr@t";
  private static final String ENCODED = "Se%2Fcr%40t";

  @TempDir private Path directory;

  @Test
  void aClusterOfThreeMasters() {
    List<Integer> buses = Stream.generate(RedisServer::freePort).limit(3).toList();
    try (RedisServer a = member(buses.get(0));
        RedisServer b = member(buses.get(1));
        RedisServer c = member(buses.get(2));
        Fleet fleet = new Fleet(a.uri(), Fleet.SONGS)) {
      List<RedisServer> masters = List.of(a, b, c);
      for (int i = 0; i < 3; i++) {
        masters
            .get(i)
            .call("CLUSTER", "ADDSLOTSRANGE", "" + i * 16384 / 3, "" + ((i + 1) * 16384 / 3 - 1));
        masters
            .get(i)
            .call(
                "CLUSTER",
                "MEET",
                "127.0.0.1",
                "" + masters.get((i + 1) % 3).port(),
                "" + buses.get((i + 1) % 3));
      }
      masters.forEach(
          master ->
              await(
                  "the cluster",
                  () -> master.call("CLUSTER", "INFO").contains("cluster_state:ok")));
      String joined =
          "select s.title, a.name from author a left join songs s on a.id = s.author_id where a.id"
              + " = ?1";
      App one = fleet.node();
      IntStream.range(0, 40).forEach(id -> one.sql(joined, id).assertMiss());
      Fleet.awaitPublished(one, 40);
      masters.forEach(master -> assertThat(master.keys("result")).isNotEmpty());

      fleet.database.execute(RENAME);
      App late =
          fleet.node(builder -> builder.option("redis.uri", b.uri() + ",127.0.0.1:" + c.port()));
      IntStream.range(0, 40)
          .forEach(id -> assertThat(late.sql(joined, id).assertFresh().hit()).isEqualTo(id != 7));

      c.kill();
      awaitRedis(late, false);
      late.sql(BY_AUTHOR, 7).follows("delete from songs where song_id = 3");
      c.start();
      awaitRedis(late, true);
      publish(late, late.sql(BY_AUTHOR, 3));
    }
  }

  @Test
  void sentinelFailsOverToAReplicaThatIsBehind() {
    try (RedisServer master = new RedisServer(directory);
        RedisServer replica = new RedisServer(directory, "replicaof 127.0.0.1 " + master.port())) {
      await(
          "the replica",
          () -> replica.call("INFO", "replication").contains("master_link_status:up"));
      try (RedisServer sentinel =
              new RedisServer(
                  directory,
                  "sentinel monitor main 127.0.0.1 " + master.port() + " 1",
                  "sentinel down-after-milliseconds main 1000");
          Fleet fleet =
              new Fleet("redis-sentinel://127.0.0.1:" + sentinel.port() + "#main", Fleet.SONGS)) {
        App one = fleet.node();
        publish(one, one.sql(BY_AUTHOR, 7));
        publish(one, one.sql(BY_AUTHOR, 3));
        await("the results on the replica", () -> replica.keys("result").size() == 2);
        await(
            "Sentinel to know the replica",
            () ->
                sentinel
                    .call("SENTINEL", "REPLICAS", "main")
                    .matches("(?s).*master-link-status\nok.*"));

        replica.call("CONFIG", "SET", "masterauth", "wrong");
        master.call("CLIENT", "KILL", "TYPE", "replica");
        fleet.database.execute(RENAME);
        fleet.node().close();
        String revisions = master.keys("revisions").get(0);
        assertThat(replica.call("HGET", revisions, "cursor"))
            .isNotEqualTo(master.call("HGET", revisions, "cursor"));
        master.kill();
        awaitRedis(one, false);
        awaitRedis(one, true);

        App late = fleet.node();
        late.sql(BY_AUTHOR, 7).assertMiss();
        late.sql(BY_AUTHOR, 3).assertShared();
        publish(one, one.sql(BY_AUTHOR, 4));
        late.sql(BY_AUTHOR, 4).assertShared();
      }
    }
  }

  @Test
  void tlsAndAUserWhoseSecretIsNeverShown() throws Exception {
    Path store = certify();
    int port = RedisServer.freePort();
    String uri = "rediss://cache:" + ENCODED + "@127.0.0.1:" + port;
    try (RedisServer redis =
            new RedisServer(
                directory,
                "tls-port " + port,
                "tls-auth-clients no",
                "tls-cert-file " + directory.resolve("cert.pem"),
                "tls-key-file " + directory.resolve("key.pem"),
                "user default off",
                "user cache on >"
                    + PASSWORD
                    + " ~tc* +@read +@write +@scripting +@connection -@dangerous");
        Fleet fleet = new Fleet(uri, Fleet.SONGS);
        Warnings warnings = new Warnings()) {
      try (App untrusting = fleet.node()) {
        assertThat(untrusting.sharedTier().state()).contains("SSLHandshakeException");
      }
      System.setProperty("javax.net.ssl.trustStore", store.toString());
      System.setProperty("javax.net.ssl.trustStorePassword", "changeit");
      Path secret = Files.writeString(directory.resolve("uri"), uri + "\n");
      App one = fleet.node(builder -> builder.option("redis.uri", "file:" + secret));
      assertThat(one.factory().getProperties().toString()).doesNotContain(ENCODED);
      publish(one, one.sql(BY_AUTHOR, 7));
      fleet.database.execute("update songs set title = 'other' where song_id = 7");
      fleet.node().sql(BY_AUTHOR, 7).assertShared();
      App wrong = fleet.node(builder -> builder.option("redis.uri", uri.replace("Se%", "se%")));
      assertThat(wrong.sharedTier().state()).contains("WRONGPASS");
      assertThat(one.cache().report() + wrong.cache().report() + warnings.messages())
          .doesNotContain("cr@t", "cr%40t", "127.0.0.1");
    } finally {
      System.clearProperty("javax.net.ssl.trustStore");
      System.clearProperty("javax.net.ssl.trustStorePassword");
    }
  }

  @Test
  void aMalformedUriIsAnErrorThatDoesNotQuoteIt() {
    Database database = Postgres.newDatabase();
    for (String uri :
        List.of(
            "http://:hunter2@127.0.0.1",
            "127.0.0.1:6379?hunter2",
            "redis://:hunter2 x@127.0.0.1",
            "redis://:hunter2@127.0.0.1:port",
            "redis://:hunter2@",
            "redis://user:hunter2/x@127.0.0.1",
            "redis-sentinel://:hunter2@127.0.0.1:1")) {
      assertThatThrownBy(() -> App.on(database).sharingThrough(uri).start(), uri)
          .hasStackTraceContaining("redis.uri must be like")
          .satisfies(
              error ->
                  assertThat(org.assertj.core.util.Throwables.getStackTrace(error))
                      .doesNotContain("hunter2"));
    }
  }

  private RedisServer member(int bus) {
    return new RedisServer(directory, "cluster-enabled yes", "cluster-port " + bus);
  }

  /** Writes cert.pem and key.pem, and returns a store that trusts them. */
  private Path certify() throws Exception {
    Path file = directory.resolve("store.p12");
    Tools.run(
        Path.of(System.getProperty("java.home"), "bin", "keytool"),
        "-genkeypair",
        "-keyalg",
        "EC",
        "-alias",
        "redis",
        "-dname",
        "CN=redis",
        "-ext",
        "san=ip:127.0.0.1",
        "-storepass",
        "changeit",
        "-keystore",
        file.toString());
    KeyStore store = KeyStore.getInstance(file.toFile(), "changeit".toCharArray());
    writePem("cert.pem", "CERTIFICATE", store.getCertificate("redis").getEncoded());
    writePem(
        "key.pem", "PRIVATE KEY", store.getKey("redis", "changeit".toCharArray()).getEncoded());
    return file;
  }

  private void writePem(String name, String kind, byte[] bytes) throws IOException {
    Files.writeString(
        directory.resolve(name),
        "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
            .formatted(kind, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes)));
  }
}
