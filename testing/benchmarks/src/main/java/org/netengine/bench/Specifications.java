package org.netengine.bench;

import java.util.List;
import java.util.stream.Collectors;

/** The XML of small specifications. */
final class Specifications {
  private Specifications() {}

  /** Each module is a name, or a whole {@code Module} element. */
  static String of(String composition, List<String> modules) {
    String declared =
        modules.stream()
            .map(it -> it.startsWith("<") ? it : "<Module id='" + it + "'/>")
            .collect(Collectors.joining());
    return "<CompositionSpecification><Modules>%s</Modules><Composition>%s</Composition></CompositionSpecification>"
        .formatted(declared, composition);
  }

  static String sequence(List<String> modules) {
    return modules.stream()
        .map(it -> "<ModuleCall module='" + it + "'/>")
        .collect(Collectors.joining());
  }

  static String parallel(List<String> modules) {
    return "<ParallelCall>" + sequence(modules) + "</ParallelCall>";
  }
}
