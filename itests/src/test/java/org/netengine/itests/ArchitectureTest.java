package org.netengine.itests;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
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
        .ignoreDependency(alwaysTrue(), resideInAnyPackage(WIRE, MODEL, XML, LABELS, API))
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

  @Test
  void theFlowModelHasNoInputOutputOrThreads() {
    noClasses()
        .that()
        .resideInAPackage(MODEL)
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
