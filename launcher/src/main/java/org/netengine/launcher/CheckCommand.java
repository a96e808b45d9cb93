package org.netengine.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.caos.spec.Advice;
import org.netengine.globalfib.topology.file.TopologyReader;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.file.InvariantsReader;
import picocli.CommandLine.Command;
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

  @Override
  public Integer call() {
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
          Specification specification = specifications.read(file, bytes);
          Advice.on(specification).forEach(System.err::println);
          contents = modulesOf(specification);
        }
        System.out.println(file + ": valid, with " + contents);
      } catch (SpecificationException e) {
        System.err.println(e.getMessage());
        status = 1;
      }
    }
    return status;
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
