package org.netengine.apps.multipath;

import com.google.common.cache.Cache;
import com.google.common.hash.HashCode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.api.Switch;
import org.netengine.apps.fabric.BoundedCaches;
import org.netengine.apps.fabric.FabricSnapshot;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.apps.fabric.TrackedHost;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Sends a flow's first packet over all shortest paths at once, and gives the flow the path whose
 * copy arrives first: the one with the shortest queues. Flows that do not race are hashed as by
 * {@link Ecmp}.
 *
 * <p>A probe is the packet itself, with a VLAN tag for its {@link PathNumbering trail}.
 */
public final class SynRace extends Ecmp {
  /** This table makes probes of the packets that {@link FlowPinning#TABLE} has no path for. */
  private static final int START = 2;

  /** This one copies probes towards their hosts. */
  private static final int SPREAD = 3;

  private static final int FINISH = 30;
  private static final int CACHED = 20;
  private static final long FROM_HOST = 1;
  private static final long STARTED_COOKIE = 1;
  private static final long CACHED_COOKIE = 2;
  private static final int REMEMBERED = 65_536;
  private static final Rewrite UNTAG = new Rewrite(List.of(new Edit.PopVlan()));

  /** How a host was last reached. */
  private record Reach(FabricSnapshot wiring, Set<DatapathId> homes) {}

  /** The section of the rules for the probes to a host. */
  private record Probes(TrackedHost station) {}

  private record Pair(DatapathId from, long to) {}

  private final RaceSettings settings;
  private final FlowPinning pins;
  private final Cache<HashCode, CopyCounter> copies;
  private final Cache<Pair, List<Link>> winners;
  private final Map<TrackedHost, Reach> reaches = new HashMap<>();
  private PathNumbering trails = new PathNumbering();

  public SynRace(Scheduler scheduler, RaceSettings settings) {
    super(scheduler);
    this.settings = settings;
    pins = new FlowPinning(rules, scheduler);
    copies = BoundedCaches.cache(scheduler, REMEMBERED, Duration.ofSeconds(5));
    // The rule in the switch says how long a winner counts, and may outlast its timeout a little.
    winners = BoundedCaches.cache(scheduler, REMEMBERED, settings.cache().plusSeconds(2));
  }

  @Override
  Instructions admitted(boolean fromHost) {
    return new Instructions(
        0,
        List.of(),
        false,
        List.of(),
        fromHost ? FROM_HOST : 0,
        fromHost ? FROM_HOST : 0,
        FlowPinning.TABLE);
  }

  @Override
  protected void rewire() {
    trails = new PathNumbering(wiring());
    List<RuleSections.Placed> wanted = new ArrayList<>();
    for (DatapathId datapath : wiring().switches()) {
      wanted.add(rule(datapath, FlowPinning.TABLE, Match.ALL, 0, goTo(FORWARD)));
    }
    for (DatapathId datapath : wiring().terminals()) {
      wanted.add(rule(datapath, START, Match.ALL, 0, goTo(FORWARD)));
      settings
          .racing()
          .forEach(
              it ->
                  wanted.add(
                      rule(
                          datapath,
                          FlowPinning.TABLE,
                          it.toBuilder().masked(Field.METADATA, FROM_HOST, FROM_HOST).build(),
                          USUAL,
                          goTo(START))));
    }
    trails.forEach(
        (step, number) ->
            wanted.add(
                rule(
                    step.link().to().datapath(),
                    0,
                    Match.builder()
                        .exact(Field.IN_PORT, step.link().to().port())
                        .exact(Field.VLAN_VID, Field.VLAN_PRESENT | step.before())
                        .build(),
                    USUAL,
                    new Instructions(
                        0,
                        List.of(Edit.set(Field.VLAN_VID, number)),
                        false,
                        List.of(),
                        0,
                        0,
                        SPREAD))));
    rules.put(SynRace.class, wanted);
    super.rewire();
  }

  @Override
  protected void route(TrackedHost station) {
    Reach reach = new Reach(wiring(), station.homes());
    Reach before =
        station.ports().isEmpty() ? reaches.remove(station) : reaches.put(station, reach);
    if (before != null) {
      releaseDetours(station.mac(), before, reach);
    }
    Match match = to(station.mac()).build();
    List<RuleSections.Placed> wanted = new ArrayList<>();
    for (DatapathId datapath : wiring().distancesTo(reach.homes).keySet()) {
      List<Action> outputs = copiesTowards(station, datapath);
      if (outputs.isEmpty()) {
        Match probe =
            match.toBuilder()
                .masked(Field.VLAN_VID, Field.VLAN_PRESENT, Field.VLAN_PRESENT)
                .build();
        wanted.add(rule(datapath, 0, probe, FINISH, Instructions.applying(ASK)));
        continue;
      }
      wanted.add(rule(datapath, SPREAD, match, USUAL, Instructions.applying(outputs)));
      if (wiring().terminals().contains(datapath)) {
        wanted.add(
            new RuleSections.Placed(
                datapath,
                FlowMod.add(match, USUAL, start(outputs))
                    .withTable(START)
                    .withCookie(STARTED_COOKIE)));
      }
    }
    rules.put(new Probes(station), wanted);
    super.route(station);
  }

  /** On idle paths the copy that leaves first wins, so that is not the same one for every host. */
  private List<Action> copiesTowards(TrackedHost station, DatapathId from) {
    List<Action> outputs = new ArrayList<>();
    wiring()
        .towards(from, station.homes())
        .forEach(link -> outputs.add(Action.output(link.from().port())));
    Collections.rotate(
        outputs, FabricSnapshot.pick(Integer.MAX_VALUE, from.value(), station.mac()));
    return outputs;
  }

  /** The module gets a copy too. It can send that itself if no probe arrives. */
  private List<Action> start(List<Action> outputs) {
    List<Action> actions = new ArrayList<>(settings.fallback().isZero() ? List.of() : ASK);
    actions.add(new Edit.Push(EtherType.VLAN));
    actions.add(Edit.set(Field.VLAN_VID, PathNumbering.START));
    actions.addAll(outputs);
    return actions;
  }

  /**
   * While every pinned hop leads closer to its host, pins and hashing together cannot make a loop.
   */
  private void releaseDetours(long mac, Reach before, Reach now) {
    for (DatapathId datapath : before.wiring.switches()) {
      List<Link> good = now.wiring.towards(datapath, now.homes);
      before.wiring.towards(datapath, before.homes).stream()
          .filter(link -> !good.contains(link))
          .forEach(link -> pins.release(mac, link.from()));
    }
  }

  @Override
  public void received(Switch sw, byte[] openFlow) {
    if (Kind.of(openFlow) == Kind.BARRIER_REPLY) {
      pins.confirmed(Header.xid(openFlow));
    }
  }

  @Override
  protected void forward(Switch sw, PacketIn event) {
    Packet packet = event.packet();
    TrackedHost station = hostTracker.withMac(packet.get(Field.ETH_DST)).orElse(null);
    if (packet.get(Field.VLAN_VID) != 0) {
      sw.send(PacketOut.of(event, List.of()));
      if (station != null) {
        station.portOn(sw.id()).ifPresent(out -> finished(sw, packet, station, out));
      }
    } else if (event.table() == START && event.cookie() == STARTED_COOKIE) {
      started(sw.id(), packet);
    } else if (event.table() == START && station != null && station.portOn(sw.id()).isEmpty()) {
      sw.send(PacketOut.of(event, List.of()));
      sendOn(
          sw.id(),
          packet,
          station,
          Optional.ofNullable(winners.getIfPresent(new Pair(sw.id(), station.mac()))));
    } else {
      super.forward(sw, event);
    }
  }

  private CopyCounter copiesOf(Packet untagged) {
    return copies
        .asMap()
        .computeIfAbsent(BoundedCaches.keyOf(untagged), unused -> new CopyCounter());
  }

  private void started(DatapathId ingress, Packet packet) {
    CopyCounter own = copiesOf(packet);
    int ordinal = own.arrived(ingress);
    scheduler.after(
        settings.fallback(),
        () -> {
          if (own.claim(ordinal)) {
            hostTracker
                .withMac(packet.get(Field.ETH_DST))
                .ifPresent(station -> sendOn(ingress, packet, station, Optional.empty()));
          }
        });
  }

  private void finished(Switch egress, Packet probe, TrackedHost station, SwitchPort out) {
    Link last = wiring().linkInto(new SwitchPort(egress.id(), probe.inPort())).orElse(null);
    if (last == null) {
      return;
    }
    PathNumbering.Step step =
        new PathNumbering.Step(last, (int) probe.get(Field.VLAN_VID) & ~Field.VLAN_PRESENT);
    CopyCounter own = copiesOf(probe.rewritten(UNTAG));
    if (!own.claim(own.arrived(step))) {
      return;
    }
    Match flow = FlowPinning.flowOf(probe);
    Runnable delivery =
        () ->
            egress.send(
                PacketOut.of(probe, List.of(new Edit.PopVlan(), Action.output(out.port()))));
    // A probe that set out before the links changed may name no good path. The next packet races
    // again.
    pinOf(flow, station)
        .or(
            () ->
                trails
                    .pathOf(step)
                    .filter(path -> leadsTo(station, path))
                    .map(path -> won(flow, path, station)))
        .ifPresentOrElse(pin -> pin.whenInPlace(delivery), delivery);
  }

  private Optional<FlowPinning.Pin> pinOf(Match flow, TrackedHost station) {
    return pins.recent(flow).filter(pin -> leadsTo(station, pin.path));
  }

  private boolean leadsTo(TrackedHost station, List<Link> path) {
    Set<DatapathId> homes = station.homes();
    return path.stream()
        .allMatch(link -> wiring().towards(link.from().datapath(), homes).contains(link));
  }

  private FlowPinning.Pin won(Match flow, List<Link> path, TrackedHost station) {
    if (!settings.cache().isZero()) {
      DatapathId ingress = path.get(0).from().datapath();
      winners.put(new Pair(ingress, station.mac()), path);
      rules.send(
          ingress,
          FlowMod.add(to(station.mac()).build(), CACHED, ASK)
              .withTable(START)
              .withCookie(CACHED_COOKIE)
              .withTimeouts(0, (int) settings.cache().toSeconds()));
    }
    return pin(flow, path, station);
  }

  private FlowPinning.Pin pin(Match flow, List<Link> path, TrackedHost station) {
    return pins.add(flow, path, at -> wiring().towards(at, station.homes()).size() > 1);
  }

  /**
   * Sends a packet from its first switch without a race: on a given path, or else a default one.
   */
  private void sendOn(
      DatapathId ingress, Packet packet, TrackedHost station, Optional<List<Link>> given) {
    Match flow = FlowPinning.flowOf(packet);
    FlowPinning.Pin pin =
        pinOf(flow, station)
            .filter(
                it ->
                    it.path.stream()
                        .limit(1)
                        .anyMatch(link -> link.from().datapath().equals(ingress)))
            .orElseGet(
                () ->
                    pin(
                        flow,
                        given
                            .filter(path -> leadsTo(station, path))
                            .orElseGet(() -> defaultPath(ingress, station, flow)),
                        station));
    pin.path.stream()
        .findFirst()
        .ifPresent(
            first ->
                pin.whenInPlace(
                    () ->
                        rules
                            .to(ingress)
                            .ifPresent(
                                sw ->
                                    sw.send(
                                        PacketOut.of(
                                            packet,
                                            List.of(Action.output(first.from().port())))))));
  }

  private List<Link> defaultPath(DatapathId from, TrackedHost station, Match flow) {
    Function<DatapathId, Optional<Link>> next =
        at -> wiring().oneTowards(at, station.homes(), flow.hashCode());
    return Stream.iterate(
            next.apply(from),
            Optional::isPresent,
            link -> next.apply(link.orElseThrow().to().datapath()))
        .flatMap(Optional::stream)
        .toList();
  }
}
