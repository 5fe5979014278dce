package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.redis.client.Script;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.shared.Board;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * The nodes' notes, dated by Redis's clock. A note's date is worked out before it is sent, so
 * neither a delay nor the nodes' own clocks can make it look younger than it is.
 */
final class Notes {
  /** Beyond this, a reading of Redis's clock is too old to date a note by. */
  private static final long MAX_READING_AGE = Ticks.ofMillis(5000);

  private final Redis redis;

  // Redis's clock showed at least this at that moment of this node's.
  private long redisMillis;
  private long readAt;

  Notes(Redis redis) {
    this.redis = redis;
  }

  List<Board.Note> exchange(Realm realm, Board.Note own, boolean reads) {
    String key = realm.key("notes", List.of());
    long sentAt = Ticks.now();
    long date = redisMillis + Math.floorDiv(own.asOf() - readAt, Ticks.ofMillis(1));
    String note =
        sentAt - readAt > MAX_READING_AGE
            ? ""
            : new String(
                realm.seal(key + own.node(), List.of(date, own.content())),
                StandardCharsets.ISO_8859_1);
    List<String> reply =
        redis
            .ask(
                commands ->
                    commands.run(
                        Script.EXCHANGE_NOTES,
                        List.of(key),
                        List.of(own.node(), note, reads ? "1" : "0")))
            .stream()
            .map(String::valueOf)
            .toList();
    redisMillis = Long.parseLong(reply.get(0));
    readAt = Ticks.now();
    List<Board.Note> others = new ArrayList<>();
    for (int i = 1; i < reply.size(); i += 2) {
      List<?> parts =
          realm.open(key + reply.get(i), reply.get(i + 1).getBytes(StandardCharsets.ISO_8859_1));
      long age = redisMillis - (Long) parts.get(0);
      if (age >= 0) {
        others.add(
            new Board.Note(reply.get(i), (byte[]) parts.get(1), sentAt - Ticks.ofMillis(age + 1)));
      }
    }
    return others;
  }
}
