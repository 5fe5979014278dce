package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Health;
import dev.transparentcache.hibernate.TransparentCache.Shape;
import dev.transparentcache.hibernate.TransparentCache.Upkeep;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/api")
class InsightController {
  private final TransparentCache cache;
  private final OutsideWriter writer;

  record Row(String summary, Shape shape, @Nullable Upkeep upkeep) {}

  record Overview(String status, long lagMillis, long entries, List<Row> shapes) {}

  InsightController(TransparentCache cache, OutsideWriter writer) {
    this.cache = cache;
    this.writer = writer;
  }

  @GetMapping("/shapes")
  Overview shapes() {
    Health health = cache.health();
    Map<String, Upkeep> upkeep =
        cache.upkeep().stream()
            .collect(Collectors.toMap(Upkeep::sql, each -> each, (one, same) -> one));
    return new Overview(
        health.status(),
        health.lag().toMillis(),
        health.counts().entries(),
        cache.shapes().stream()
            .map(shape -> new Row(SqlText.summary(shape.sql()), shape, upkeep.get(shape.sql())))
            .toList());
  }

  @PostMapping("/writes/{write}")
  OutsideWriter.Outcome write(@PathVariable OutsideWriter.Write write) {
    return writer.run(write);
  }
}
