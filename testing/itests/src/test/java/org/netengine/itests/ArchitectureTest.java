package org.netengine.itests;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String WIRE = "org.netengine.netip..";
  private static final String MODEL = "org.netengine.flow..";
  private static final String XML = "org.netengine.xml..";
  private static final String LABELS = "org.netengine.labels..";
  private static final String GRAPH = "org.netengine.graph..";
  private static final String COMPOSITION = "org.netengine.composition..";
  private static final String API = "org.netengine.api..";

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.netengine");

  @Test
  void bundlesMeetOnlyThroughTheApiAndTheLibraries() {
    slices()
        .matching("org.netengine.(*)..")
        .should()
        .notDependOnEachOther()
        .ignoreDependency(
            alwaysTrue(), resideInAnyPackage(WIRE, MODEL, XML, LABELS, GRAPH, COMPOSITION, API))
        .check(CLASSES);
  }

  /** Two pairs of exported packages were released that way, and no type may leave them. */
  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("org.netengine.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(resideInAPackage("..api.network"), resideInAPackage("..api.cluster"))
        .ignoreDependency(resideInAPackage("..flow.openflow"), resideInAPackage("..flow.table"))
        .check(CLASSES);
  }

  @Test
  void theMeaningOfCompositionKnowsNothingLive() {
    noClasses()
        .that()
        .resideInAPackage(COMPOSITION)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.netengine.api.network..",
            "org.netengine.api.state..",
            "org.netengine.api.cluster..",
            "org.netengine.api.routing..")
        .check(CLASSES);
  }

  @Test
  void targetsKnowNothingOfEachOther() {
    slices()
        .matching("org.netengine.caos.targets.(*)..")
        .should()
        .notDependOnEachOther()
        .check(CLASSES);
  }

  @Test
  void packetsAreDecidedAlikeUnderEveryTarget() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..caos.packetin..", "..caos.vswitch..", "..caos.module..", "..caos.log..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..caos.targets.*..")
        .check(CLASSES);
  }

  @Test
  void theLibrariesKnowNothingOfTheApiOrOfEachOther() {
    noClasses()
        .that()
        .resideInAPackage(WIRE)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(MODEL, API)
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAPackage(MODEL)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(WIRE, API)
        .check(CLASSES);
  }

  /** {@code XmlFormat} only lends JAXB its class loader, through the current thread. */
  @Test
  void theLibrariesHaveNoInputOutputOrThreads() {
    noClasses()
        .that()
        .resideInAnyPackage(MODEL, COMPOSITION, XML, LABELS, GRAPH)
        .and()
        .doNotHaveSimpleName("XmlFormat")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(io\\.File|nio\\.file\\.|nio\\.channels\\.|net\\..*Socket|lang\\.Thread$|util\\.concurrent\\.Executor).*")
        .check(CLASSES);
  }

  @Test
  void logicIsPlainJavaWithoutOsgi() {
    noClasses().should().dependOnClassesThat().resideInAPackage("org.osgi..").check(CLASSES);
  }
}
