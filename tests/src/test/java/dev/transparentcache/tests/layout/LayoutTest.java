package dev.transparentcache.tests.layout;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The layout that docs/design.md describes. */
class LayoutTest {
  private static final String INTERNAL = "dev.transparentcache.internal.";
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/jsqlparser/"))
          .importPackages("dev.transparentcache.internal", "dev.transparentcache.hibernate");

  @Test
  void noPackagesFormACycle() {
    slices().matching("dev.transparentcache.(**)").should().beFreeOfCycles().check(LIBRARY);
  }

  @Test
  void theEngineKnowsNoHibernateAndNoEhcache() {
    noClasses()
        .that(
            DescribedPredicate.<JavaClass>describe(
                "are in the engine's module",
                type ->
                    type.getSource()
                        .orElseThrow()
                        .getUri()
                        .toString()
                        .contains("/transparent-cache-engine/")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.hibernate..", "jakarta..", "org.ehcache..", "javax.cache..")
        .check(LIBRARY);
  }

  @Test
  void onePackageTouchesHibernatesInternals() {
    Set<String> api =
        Set.of(
            "org.hibernate.resource.jdbc.spi.StatementInspector",
            "org.hibernate.cfg.AvailableSettings");
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "orm")
        .should()
        .dependOnClassesThat(
            DescribedPredicate.describe(
                "are Hibernate's",
                type ->
                    type.getName().startsWith("org.hibernate.") && !api.contains(type.getName())))
        .check(LIBRARY);
  }

  @Test
  void onePackageTouchesTheParser() {
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "parser")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..jsqlparser..")
        .check(LIBRARY);
  }

  @Test
  void onlyStartUpAndTheApiHoldTheWholeEngine() {
    noClasses()
        .that()
        .haveNameNotMatching(
            ".*\\.(Engine|EngineView|CacheProvider|RegionCaching|Starter|ReportEndpoint)(\\$.*)?")
        .should()
        .dependOnClassesThat()
        .haveFullyQualifiedName(INTERNAL + "engine.Engine")
        .check(LIBRARY);
  }
}
