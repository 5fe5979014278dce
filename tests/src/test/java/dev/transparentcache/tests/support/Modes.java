package dev.transparentcache.tests.support;

import org.junit.jupiter.params.provider.ValueSource;

/** Runs a parameterized test or class once for each value of the {@code signatures} setting. */
@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)
@ValueSource(strings = {"auto", "predicate", "bloom", "table"})
public @interface Modes {}
