package org.netengine.apps.multipath;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.api.Switch;
import org.netengine.apps.fabric.FabricModule;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.apps.fabric.TrackedHost;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Sends each flow over one of the shortest paths, which every switch picks by a hash of the
 * headers.
 */
public class Ecmp extends FabricModule {
  /** Table 0 admits packets from links and from known hosts. This one has a rule for each host. */
  static final int FORWARD = 4;

  static final int USUAL = 10;

  private final SelectGroups groups = new SelectGroups(rules);

  public Ecmp(Scheduler scheduler) {
    super(scheduler);
  }

  /** What becomes of an untagged packet that table 0 has admitted. */
  Instructions admitted(boolean fromHost) {
    return goTo(FORWARD);
  }

  static Instructions goTo(int table) {
    return new Instructions(0, List.of(), false, List.of(), 0, 0, table);
  }

  static RuleSections.Placed rule(
      DatapathId datapath, int table, Match match, int priority, Instructions instructions) {
    return new RuleSections.Placed(
        datapath, FlowMod.of(FlowMod.Command.ADD, match, priority, instructions).withTable(table));
  }

  static Match.Builder to(long mac) {
    return Match.builder().exact(Field.ETH_DST, mac);
  }

  private static Match.Builder untaggedFrom(SwitchPort port) {
    return Match.builder().exact(Field.IN_PORT, port.port()).exact(Field.VLAN_VID, 0);
  }

  @Override
  public void switchUp(Switch sw) {
    super.switchUp(sw);
    groups.clear(sw.id());
  }

  @Override
  protected void rewire() {
    List<RuleSections.Placed> wanted = new ArrayList<>();
    for (DatapathId datapath : wiring().switches()) {
      wanted.add(rule(datapath, FORWARD, Match.ALL, 1, Instructions.applying(ASK)));
      wiring()
          .linksFrom(datapath)
          .forEach(
              link ->
                  wanted.add(
                      rule(
                          datapath, 0, untaggedFrom(link.from()).build(), USUAL, admitted(false))));
    }
    rules.put(Ecmp.class, wanted);
    groups.renew(this::routeAll);
  }

  @Override
  protected void route(TrackedHost station) {
    List<RuleSections.Placed> wanted = new ArrayList<>();
    Set<DatapathId> homes = station.homes();
    for (DatapathId datapath : wiring().distancesTo(homes).keySet()) {
      Action way =
          station
              .portOn(datapath)
              .map(port -> Action.output(port.port()))
              .orElseGet(() -> groups.over(wiring().towards(datapath, homes)));
      wanted.add(
          rule(
              datapath,
              FORWARD,
              to(station.mac()).build(),
              USUAL,
              Instructions.applying(List.of(way))));
    }
    for (SwitchPort port : station.ports()) {
      wanted.add(
          rule(
              port.datapath(),
              0,
              untaggedFrom(port).exact(Field.ETH_SRC, station.mac()).build(),
              USUAL,
              admitted(true)));
    }
    rules.put(station, wanted);
  }

  /** The packet is its sender's first, or has overtaken its destination's rules. */
  @Override
  protected void forward(Switch sw, PacketIn event) {
    Packet packet = event.packet();
    SwitchPort in = new SwitchPort(sw.id(), packet.inPort());
    TrackedHost station = hostTracker.withMac(packet.get(Field.ETH_DST)).orElse(null);
    if (station != null) {
      station
          .portOn(sw.id())
          .or(
              () ->
                  wiring()
                      .oneTowards(sw.id(), station.homes(), packet.headers().hashCode())
                      .map(Link::from))
          .ifPresent(out -> sw.send(PacketOut.of(event, List.of(Action.output(out.port())))));
    } else if (wiring().isEdge(in)) {
      flood(packet, in);
    }
  }
}
