package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.apps.BuiltInLoader;
import org.netengine.composition.spec.Advice;
import org.netengine.composition.spec.SpecificationSource;
import org.netengine.globalfib.topology.file.TopologyReader;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.file.InvariantsReader;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.EngineSettings;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.netip.Names;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description =
        "Validates specifications, topologies and invariants. Exits 0 if all are valid, else 1.")
final class CheckCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "A composition, topology or invariants file.")
  List<Path> files;

  @Option(
      names = "--module-folder",
      paramLabel = "DIR",
      description =
          "Where the files of built-in modules are. By default the setting moduleFolder, or else the specification's folder.")
  @Nullable Path moduleFolder;

  @Override
  public Integer call() throws IOException, LaunchException {
    EngineSettings settings = EngineSettings.of(Distribution.running(), Map.of());
    SpecificationFiles specifications = new SpecificationFiles();
    TopologyReader topologies = new TopologyReader();
    int status = 0;
    for (Path file : files) {
      try {
        byte[] bytes = SpecificationFiles.bytesOf(file);
        Object contents;
        if (InvariantsReader.recognizes(bytes)) {
          contents = describe(InvariantsReader.read(file.toString(), bytes));
        } else if (topologies.recognizes(bytes)) {
          contents = topologies.read(file.toString(), bytes).topology();
        } else {
          SpecificationSource source = specifications.read(file, bytes);
          Advice.on(source).forEach(System.err::println);
          checkBuiltIns(
              source,
              moduleFolder != null ? moduleFolder : settings.moduleFolder(Optional.of(file)));
          contents = modulesOf(source.specification());
        }
        System.out.println(file + ": valid, with " + contents);
      } catch (SpecificationException e) {
        System.err.println(e.getMessage());
        status = 1;
      }
    }
    return status;
  }

  private static void checkBuiltIns(SpecificationSource source, Path folder)
      throws SpecificationException {
    List<String> problems = new ArrayList<>();
    for (ModuleSpec module : source.specification().modules()) {
      module
          .loader()
          .flatMap(loader -> BuiltInLoader.problemOf(loader, folder.toAbsolutePath()))
          .map(
              cause ->
                  "%s: module '%s' cannot start: %s"
                      .formatted(source.placeOf(module.name()), module.name(), cause))
          .map(Names::printable)
          .ifPresent(problems::add);
    }
    if (!problems.isEmpty()) {
      throw new SpecificationException(problems);
    }
  }

  private static String describe(Invariants invariants) {
    int count = invariants.all().size();
    return count
        + (count == 1 ? " invariant" : " invariants")
        + (invariants.enforced() ? " to enforce" : " to monitor");
  }

  private static String modulesOf(Specification specification) {
    List<String> modules = specification.modules().stream().map(ModuleSpec::name).toList();
    return modules.isEmpty() ? "no modules" : String.join(", ", modules);
  }
}
