package org.netengine.apps.firewall;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.netengine.apps.api.App;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;

/**
 * Drops what its rules deny, and abstains on the rest, so that another module forwards it. It
 * installs everything when it meets a switch, and needs to see no packet.
 */
public final class Firewall implements App {
  /**
   * No action says "abstain", but a miss does. So allowed packets go to a table that holds nothing
   * but a table-miss rule.
   */
  private static final int ALLOWED = 1;

  private static final Instructions ALLOW =
      new Instructions(0, List.of(), false, List.of(), 0, 0, ALLOWED);

  private final List<FirewallRule> rules;

  Firewall(List<FirewallRule> rules) {
    this.rules = List.copyOf(rules);
  }

  /**
   * Reads a rule file.
   *
   * @throws IOException naming the file, the line and the cause
   */
  public static Firewall load(Path file) throws IOException {
    return new Firewall(RuleFile.read(file));
  }

  /** It needs two tables and IPv6. The engine carries that to a switch of any version. */
  @Override
  public Set<Version> versions() {
    return Set.of(Version.OF_13, Version.OF_14);
  }

  @Override
  public void switchUp(Switch sw) {
    sw.send(FlowMod.delete(Match.ALL));
    sw.send(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))).withTable(ALLOWED));
    int priority = rules.size();
    for (FirewallRule rule : rules) {
      sw.send(
          FlowMod.of(
              FlowMod.Command.ADD,
              rule.match(),
              priority--,
              rule.allows() ? ALLOW : Instructions.DROP));
    }
  }
}
