package org.netengine.apps;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.firewall.Firewall;
import org.netengine.apps.labels.MacLabels;
import org.netengine.apps.learning.LearningSwitch;
import org.netengine.apps.multipath.Ecmp;
import org.netengine.apps.multipath.RaceSettings;
import org.netengine.apps.multipath.SynRace;
import org.netengine.netip.CoreAddress;

/**
 * A built-in module whose settings are read and valid.
 *
 * @param name its usual id in a specification
 * @param perSwitch the app, if it keeps nothing that concerns two switches
 */
record BuiltIn(
    String name, BiFunction<List<CoreAddress>, String, RunningApp> start, Optional<App> perSwitch) {
  /** Each module's word, with what may follow it. */
  static final List<String> FORMS =
      List.of("learning-switch", "firewall FILE", "mac-labels", "ecmp", "synrace [KEY=VALUE]...");

  /** Finds the file that a name stands for. */
  interface Folder {
    Path resolve(String name) throws IOException;
  }

  /** The module that a word and the rest of its line name, if they name one. */
  static Optional<BuiltIn> of(String word, String rest, Folder folder) throws IOException {
    if (word.equals("firewall") && !rest.isEmpty()) {
      return plain("Firewall", Firewall.load(folder.resolve(rest)));
    }
    if (word.equals("synrace")) {
      RaceSettings settings = RaceSettings.parse(rest);
      return timed("SynRace", scheduler -> new SynRace(scheduler, settings));
    }
    return switch (rest.isEmpty() ? word : "") {
      case "learning-switch" -> plain("LearningSwitch", new LearningSwitch());
      case "mac-labels" -> timed("MacLabels", MacLabels::new);
      case "ecmp" -> timed("Ecmp", Ecmp::new);
      default -> Optional.empty();
    };
  }

  static boolean isPerSwitch(String word) {
    return word.equals("firewall") || word.equals("learning-switch");
  }

  /** Starts it inside an engine. */
  RunningApp startIn(CoreAddress engine, String id) {
    return perSwitch
        .map(app -> RunningApp.startForOneEngine(engine, id, app))
        .orElseGet(() -> start.apply(List.of(engine), id));
  }

  private static Optional<BuiltIn> plain(String name, App app) {
    return Optional.of(
        new BuiltIn(name, (core, id) -> RunningApp.start(core, id, app), Optional.of(app)));
  }

  private static Optional<BuiltIn> timed(String name, Function<Scheduler, App> app) {
    return Optional.of(
        new BuiltIn(
            name, (core, id) -> RunningApp.startWithTimers(core, id, app), Optional.empty()));
  }
}
