package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.report.ReuseWay;
import java.util.concurrent.atomic.LongAdder;

/** How often one statement has profited from another in one way. */
public record ReuseCount(String sql, ReuseWay way, String sourceSql, LongAdder times) {}
