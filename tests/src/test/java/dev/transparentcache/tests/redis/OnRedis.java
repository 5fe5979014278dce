package dev.transparentcache.tests.redis;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a Redis, and nodes on the songs. */
abstract class OnRedis {
  @TempDir Path directory;
  RedisServer redis;
  Fleet fleet;

  @BeforeEach
  void startRedis() {
    redis = new RedisServer(directory);
    fleet = new Fleet(redis.uri(), Fleet.SONGS);
  }

  @AfterEach
  void stopRedis() {
    if (fleet != null) {
      fleet.close();
      redis.close();
    }
  }
}
