package org.netengine.apps.fabric;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.apps.api.Switch;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/** A module's lasting rules, in sections. Changing a section sends only the difference. */
public final class RuleSections {
  /** A rule for a switch. */
  public record Placed(DatapathId datapath, FlowMod rule) {}

  private record Place(DatapathId datapath, int table, Match match, int priority) {}

  private final Map<DatapathId, Switch> switches = new HashMap<>();
  private final Map<Object, Map<Place, FlowMod>> sections = new HashMap<>();

  /** Takes a switch over, and clears what an earlier run has left. */
  void attach(Switch sw) {
    detach(sw);
    switches.put(sw.id(), sw);
    sw.send(FlowMod.delete(Match.ALL));
    barrier(sw.id(), 0);
  }

  void detach(Switch sw) {
    switches.remove(sw.id());
    sections
        .values()
        .forEach(section -> section.keySet().removeIf(it -> it.datapath.equals(sw.id())));
  }

  /** Makes a section hold these rules. The new ones go in before the old ones go out. */
  public void put(Object section, List<Placed> wanted) {
    Map<Place, FlowMod> before = sections.getOrDefault(section, Map.of());
    Map<Place, FlowMod> after = new HashMap<>();
    for (Placed placed : wanted) {
      FlowMod rule = placed.rule;
      Place place = new Place(placed.datapath, rule.table(), rule.match(), rule.priority());
      if (switches.containsKey(placed.datapath)
          && after.putIfAbsent(place, rule) == null
          && !rule.equals(before.get(place))) {
        send(placed.datapath, rule);
      }
    }
    before.keySet().stream()
        .filter(place -> !after.containsKey(place))
        .forEach(
            it ->
                send(it.datapath, FlowMod.deleteStrict(it.match, it.priority).withTable(it.table)));
    sections.compute(section, (unused, old) -> after.isEmpty() ? null : after);
  }

  /** Sends a command that belongs to no section. */
  public void send(DatapathId datapath, FlowMod command) {
    to(datapath).ifPresent(sw -> sw.send(command));
  }

  public void barrier(DatapathId datapath, int xid) {
    to(datapath).ifPresent(sw -> sw.send(Header.message(sw.version(), Kind.BARRIER_REQUEST, xid)));
  }

  /** The switch, unless it has gone. */
  public Optional<Switch> to(DatapathId datapath) {
    return Optional.ofNullable(switches.get(datapath));
  }
}
