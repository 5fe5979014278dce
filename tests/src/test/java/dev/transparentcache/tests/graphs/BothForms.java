package dev.transparentcache.tests.graphs;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/**
 * Makes two tests of each public method of a class: with plain entities, and with enhanced ones.
 */
final class BothForms {
  private BothForms() {}

  /** The constructor is told whether the entities are enhanced. */
  static Stream<DynamicTest> of(Class<?> cases) {
    return Arrays.stream(cases.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .map(Method::getName)
        .filter(name -> name.matches(System.getProperty("cases", ".*")))
        .sorted()
        .flatMap(name -> Stream.of(false, true).map(enhanced -> test(cases, name, enhanced)));
  }

  private static DynamicTest test(Class<?> cases, String name, boolean enhanced) {
    String title = name + (enhanced ? ", enhanced" : "");
    return DynamicTest.dynamicTest(
        title,
        () -> {
          ClassLoader loader = enhanced ? EnhancingLoader.INSTANCE : cases.getClassLoader();
          ClassLoader before = Thread.currentThread().getContextClassLoader();
          Thread.currentThread().setContextClassLoader(loader);
          try {
            Class<?> type = loader.loadClass(cases.getName());
            Constructor<?> constructor = type.getDeclaredConstructor(boolean.class);
            Method method = type.getMethod(name);
            constructor.setAccessible(true);
            method.setAccessible(true);
            method.invoke(constructor.newInstance(enhanced));
          } catch (InvocationTargetException e) {
            throw new AssertionError(title + ": " + e.getCause(), e.getCause());
          } finally {
            Thread.currentThread().setContextClassLoader(before);
          }
        });
  }
}
