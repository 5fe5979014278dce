package dev.transparentcache.tests.graphs;

import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** A hit gives the objects, flags and errors of a read, and no write is built on a stale one. */
class HitIsAReadTest {
  @TestFactory
  Stream<DynamicTest> mappings() {
    return BothForms.of(MappingCases.class);
  }

  @TestFactory
  Stream<DynamicTest> sessions() {
    return BothForms.of(SessionCases.class);
  }

  @TestFactory
  Stream<DynamicTest> writers() {
    return BothForms.of(WriterCases.class);
  }
}
