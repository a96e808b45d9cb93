package org.netengine.launcher;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.SpecificationException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = "Validates specifications. Exits 0 if all are valid, else 1.")
final class CheckCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", arity = "1..*", description = "A composition specification.")
  List<Path> files;

  @Override
  public Integer call() {
    SpecificationFiles specifications = new SpecificationFiles();
    int status = 0;
    for (Path file : files) {
      try {
        List<String> modules =
            specifications.read(file).modules().stream().map(ModuleSpec::name).toList();
        System.out.println(
            file
                + ": valid, with "
                + (modules.isEmpty() ? "no modules" : String.join(", ", modules)));
      } catch (SpecificationException e) {
        System.err.println(e.getMessage());
        status = 1;
      }
    }
    return status;
  }
}
