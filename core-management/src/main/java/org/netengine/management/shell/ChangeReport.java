package org.netengine.management.shell;

import java.util.ArrayList;
import java.util.List;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.Preview;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.spec.Specification;
import org.netengine.management.text.Text;

/** What a change of specification did, or would do. */
final class ChangeReport {
  private ChangeReport() {}

  /** One sentence about the specification that was loaded last. */
  static String loaded(CompositionStatus status) {
    String name =
        Text.printable(
            status.waiting().or(status::active).map(Specification::source).orElse("Nothing"));
    String missing = Text.list(status.missing());
    if (status.waiting().isPresent()) {
      return name + " is valid, and takes over once these connect: " + missing;
    }
    return name + " is active." + (status.missing().isEmpty() ? "" : " Not connected: " + missing);
  }

  static List<String> previewed(String source, Preview preview) {
    List<String> changes = new ArrayList<>();
    addIfAny(changes, "add the modules ", preview.added());
    addIfAny(changes, "remove the modules ", preview.removed());
    addIfAny(changes, "change the declaration of ", preview.redeclared());
    if (preview.compositionChanges()) {
      changes.add("change the composition");
    }
    preview.switches().forEach(change -> changes.add(describe(change)));
    List<String> lines = new ArrayList<>();
    lines.add(
        Text.printable(source)
            + " is valid, and was not loaded. It would"
            + (changes.isEmpty() ? " change nothing." : ":"));
    changes.forEach(change -> lines.add("  " + change));
    addIfAny(lines, "Not connected: ", preview.missing());
    return lines;
  }

  private static String describe(Preview.SwitchChange change) {
    SwitchStatus now = change.now();
    return "take switch %s from %s to %s"
            .formatted(
                now.datapath(),
                mode(now.direct(), now.modules()),
                mode(change.direct(), change.modules()))
        + (change.deletedRules() == 0 ? "" : "; rules deleted: " + change.deletedRules());
  }

  private static String mode(boolean direct, List<String> modules) {
    return (direct ? "direct" : "composed") + " (" + Text.list(modules) + ")";
  }

  private static void addIfAny(List<String> lines, String start, List<String> modules) {
    if (!modules.isEmpty()) {
      lines.add(start + Text.list(modules));
    }
  }
}
