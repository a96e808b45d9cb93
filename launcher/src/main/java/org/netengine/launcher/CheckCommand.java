package org.netengine.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.globalfib.topology.file.TopologyReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = "Validates specifications and topologies. Exits 0 if all are valid, else 1.")
final class CheckCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", arity = "1..*", description = "A composition or topology file.")
  List<Path> files;

  @Override
  public Integer call() {
    SpecificationFiles specifications = new SpecificationFiles();
    TopologyReader topologies = new TopologyReader();
    int status = 0;
    for (Path file : files) {
      try {
        byte[] xml = SpecificationFiles.bytesOf(file);
        Object contents =
            topologies.recognizes(xml)
                ? topologies.read(file.toString(), xml).topology()
                : modulesOf(specifications.read(file, xml));
        System.out.println(file + ": valid, with " + contents);
      } catch (SpecificationException e) {
        System.err.println(e.getMessage());
        status = 1;
      }
    }
    return status;
  }

  private static String modulesOf(Specification specification) {
    List<String> modules = specification.modules().stream().map(ModuleSpec::name).toList();
    return modules.isEmpty() ? "no modules" : String.join(", ", modules);
  }
}
