package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.CacheReport;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.TierHealth;
import dev.transparentcache.internal.report.Totals;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Each cache's report, by the bean name of its factory. It holds SQL, but no bound values. */
@Endpoint(id = "transparentcache")
public final class ReportEndpoint {
  private final ListableBeanFactory beans;

  ReportEndpoint(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @ReadOperation
  public Map<String, Object> report() {
    Map<String, Object> reports = new LinkedHashMap<>();
    Caches.factoriesIn(beans)
        .forEach(
            (name, factory) ->
                CacheProvider.engineOf(factory)
                    .ifPresent(engine -> reports.put(name, describe(engine.report()))));
    return reports;
  }

  private static Map<String, Object> describe(CacheReport report) {
    Map<String, Object> described = new LinkedHashMap<>();
    described.put("caching", report.health().caching());
    described.put("status", report.health().status());
    addCounts(described, report.health().totals(), report.timeSaved());
    TierHealth shared = report.health().shared();
    if (shared != null) {
      described.put("redis", shared.details());
    }
    described.put("computed", report.computed());
    described.put("watchedTables", report.tables());
    described.put("shapes", report.shapes().stream().map(ReportEndpoint::describe).toList());
    return described;
  }

  private static Map<String, Object> describe(ShapeReport shape) {
    Map<String, Object> described = new LinkedHashMap<>();
    described.put("id", ShapeReport.idOf(shape.sql()));
    described.put("sql", shape.sql());
    addCounts(described, shape.totals(), shape.timeSaved());
    described.put("reasons", shape.advice());
    described.put("followsChangesBy", shape.upkeep().method().label());
    described.put("upkeepReasons", shape.upkeep().reasons());
    described.put(
        "reuses",
        shape.sources().stream()
            .map(
                source ->
                    Map.of(
                        "way",
                        source.way().label(),
                        "source",
                        ShapeReport.idOf(source.sql()),
                        "count",
                        source.count()))
            .toList());
    described.put("watches", shape.watches());
    return described;
  }

  private static void addCounts(Map<String, Object> described, Totals totals, Duration saved) {
    described.put("hits", totals.hits());
    described.put("misses", totals.misses());
    described.put("bypasses", totals.bypasses());
    described.put("patches", totals.patches());
    described.put("repairs", totals.repairs());
    described.put("sharedHits", totals.sharedHits());
    described.put("entries", totals.entries());
    described.put("evictions", totals.evictions());
    described.put("timeSavedMillis", saved.toNanos() / 1e6);
  }
}
