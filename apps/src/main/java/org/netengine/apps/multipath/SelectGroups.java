package org.netengine.apps.multipath;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.netengine.api.topology.Link;
import org.netengine.apps.fabric.FabricSnapshot;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.table.Group;
import org.netengine.netip.DatapathId;

/** The select groups that hash flows over sets of ports. */
final class SelectGroups {
  /**
   * Switches tend to share one hash function, so the flows that one sends left would all go left at
   * the next too. Hence each port has several buckets, in an order that is the switch's own.
   */
  private static final int BUCKETS = 32;

  private record Spread(DatapathId datapath, List<Integer> ports) {}

  private final Map<Spread, Integer> ids = new HashMap<>();
  private final Set<Spread> used = new HashSet<>();
  private final RuleSections rules;
  private int lastId;

  SelectGroups(RuleSections rules) {
    this.rules = rules;
  }

  void clear(DatapathId datapath) {
    ids.keySet().removeIf(it -> it.datapath.equals(datapath));
    send(datapath, GroupMod.deleting(Group.ALL));
  }

  /** The action that sends each flow over one of these links of a switch. */
  Action over(List<Link> links) {
    if (links.size() == 1) {
      return Action.output(links.get(0).from().port());
    }
    Spread spread =
        new Spread(
            links.get(0).from().datapath(), links.stream().map(it -> it.from().port()).toList());
    used.add(spread);
    return new Action.ToGroup(ids.computeIfAbsent(spread, this::add));
  }

  private int add(Spread spread) {
    List<Group.Bucket> buckets = new ArrayList<>();
    for (int port : spread.ports) {
      buckets.addAll(
          Collections.nCopies(
              Math.max(1, BUCKETS / spread.ports.size()),
              new Group.Bucket(1, Port.ANY, Group.ANY, List.of(Action.output(port)))));
    }
    Collections.shuffle(
        buckets, new Random(FabricSnapshot.pick(Integer.MAX_VALUE, spread.datapath.value(), 0)));
    send(spread.datapath, new GroupMod(GroupMod.Command.ADD, ++lastId, Group.Type.SELECT, buckets));
    return lastId;
  }

  /** Runs a task that makes every rule anew, and deletes the groups that it did not ask for. */
  void renew(Runnable everyRule) {
    used.clear();
    everyRule.run();
    ids.forEach(
        (spread, id) -> {
          if (!used.contains(spread)) {
            rules.barrier(spread.datapath, 0);
            send(spread.datapath, GroupMod.deleting(id));
          }
        });
    ids.keySet().retainAll(used);
  }

  private void send(DatapathId datapath, GroupMod command) {
    rules.to(datapath).ifPresent(sw -> sw.send(command.encode(sw.version(), 0)));
    rules.barrier(datapath, 0);
  }
}
