package org.netengine.management.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.Specification;
import org.netengine.management.text.ConditionText;
import org.netengine.management.text.Text;

/** The state of the composition as an indented tree. */
final class CompositionOutline {
  private final List<String> lines = new ArrayList<>();

  private CompositionOutline() {}

  static List<String> lines(CompositionStatus status) {
    CompositionOutline outline = new CompositionOutline();
    status
        .active()
        .ifPresentOrElse(
            active -> outline.specification("Active", active, status.roles()),
            () -> outline.line(0, "No specification is loaded."));
    status.waiting().ifPresent(waiting -> outline.specification("Waiting", waiting, Map.of()));
    if (!status.missing().isEmpty()) {
      outline.line(0, "Not connected: " + Text.list(status.missing()));
    }
    return outline.lines;
  }

  private void specification(
      String title, Specification specification, Map<String, CompositionStatus.Role> roles) {
    line(0, title + ": " + specification.source());
    line(1, "Modules");
    for (ModuleSpec module : specification.modules()) {
      CompositionStatus.Role role = roles.get(module.name());
      line(
          2,
          module.name() + (role == null ? "" : " [" + Text.keyword(role) + "]") + traits(module));
    }
    line(1, "Composition");
    steps(2, specification.composition());
  }

  /** Where a sequence is understood, its steps stand alone. */
  private void steps(int depth, Node node) {
    List<Node> steps = node instanceof Node.Sequence sequence ? sequence.steps() : List.of(node);
    steps.forEach(step -> node(depth, "", step));
  }

  private void node(int depth, String rank, Node node) {
    if (node instanceof Node.Call call) {
      line(depth, rank + "call " + call.module() + traits(call));
    } else if (node instanceof Node.Parallel parallel) {
      String resolver = parallel.resolver().map(name -> ", resolver " + name).orElse("");
      line(depth, rank + "parallel, policy " + Text.keyword(parallel.policy()) + resolver);
      boolean ranked = parallel.policy() == Policy.PRIORITY;
      parallel
          .arms()
          .forEach(
              arm ->
                  node(depth + 1, ranked ? "priority " + arm.priority() + ": " : "", arm.node()));
    } else if (node instanceof Node.Branch branch) {
      line(depth, rank + "if " + ConditionText.of(branch.condition()));
      steps(depth + 1, branch.then());
      if (!branch.otherwise().equals(new Node.Sequence(List.of()))) {
        line(depth, "else");
        steps(depth + 1, branch.otherwise());
      }
    } else {
      line(depth, rank + "sequence");
      steps(depth + 1, node);
    }
  }

  private static String traits(ModuleSpec module) {
    return (module.proactive() ? ", proactive" : "")
        + (module.fences() ? "" : ", no fences")
        + (module.emptyResult() == EmptyResult.ABSTAIN ? "" : whenSilent(module.emptyResult()))
        + module.recovery().map(recovery -> ", on failure " + describe(recovery)).orElse("")
        + onlyIf(module.condition());
  }

  private static String traits(Node.Call call) {
    return (call.veto() ? ", may veto" : "")
        + call.emptyResult().map(CompositionOutline::whenSilent).orElse("")
        + onlyIf(call.condition());
  }

  private static String whenSilent(EmptyResult result) {
    return ", silence means " + Text.keyword(result);
  }

  private static String onlyIf(Condition condition) {
    return condition.equals(Condition.ALWAYS) ? "" : ", only if " + ConditionText.of(condition);
  }

  private static String describe(Recovery recovery) {
    if (recovery instanceof Recovery.Replace replace) {
      return "replace by " + replace.standby();
    } else if (recovery instanceof Recovery.Plugin plugin) {
      return "ask " + plugin.name();
    }
    return recovery instanceof Recovery.Restart ? "restart" : "ignore";
  }

  private void line(int depth, String text) {
    lines.add("  ".repeat(depth) + Text.printable(text));
  }
}
