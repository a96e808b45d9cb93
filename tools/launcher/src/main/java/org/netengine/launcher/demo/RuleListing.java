package org.netengine.launcher.demo;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.launcher.engine.LaunchException;
import org.netengine.launcher.engine.ScratchEngine;

/** The rows that {@code netide:listFlowMods} printed, as cells. */
record RuleListing(List<List<String>> rows) {
  private static final List<String> COMPOSED_HEADINGS =
      List.of("Match", "Actions", "Decided by", "Packets");

  static RuleListing of(ScratchEngine engine)
      throws IOException, InterruptedException, LaunchException {
    return new RuleListing(
        engine
            .ask("netide:listFlowMods")
            .lines()
            .map(line -> List.of(line.strip().split(" +\\| +")))
            .toList());
  }

  boolean hasRulesOf(String module) {
    return rows.stream().anyMatch(row -> row.get(0).equals(module));
  }

  /** The modules whose verdicts make up the composed rule for a packet, if there is one. */
  Optional<String> deciders(Packet packet) {
    return deciders(row -> Match.parse(row.get(0)).matches(packet.headers()));
  }

  /** The modules behind the first composed rule that drops TCP port 22. */
  Optional<String> sshDroppers() {
    return deciders(row -> row.get(0).endsWith("tcp_dst=22") && row.get(1).equals("drop"));
  }

  private Optional<String> deciders(Predicate<List<String>> test) {
    return rows.stream()
        .dropWhile(row -> !row.equals(COMPOSED_HEADINGS))
        .skip(1)
        .filter(row -> row.size() == COMPOSED_HEADINGS.size())
        .filter(test)
        .map(row -> row.get(COMPOSED_HEADINGS.indexOf("Decided by")))
        .findFirst();
  }
}
