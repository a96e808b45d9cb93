package org.netengine.apps.labels;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.api.Switch;
import org.netengine.apps.fabric.BoundedCaches;
import org.netengine.apps.fabric.FabricModule;
import org.netengine.apps.fabric.FabricSnapshot;
import org.netengine.apps.fabric.IpAddress;
import org.netengine.apps.fabric.OverloadCounter;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.apps.fabric.TrackedHost;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.labels.LabelAddress;
import org.netengine.netip.DatapathId;

/**
 * Gives hosts labels in place of each other's MAC addresses. A label names a path and a host, so
 * the fabric needs about one rule for each link, and only a host's own switch has a rule for it.
 *
 * <p>A packet whose label leads nowhere gets {@link LabelTable#NO_PATH}, and goes on by rules that
 * each switch gets when it asks.
 */
public final class MacLabels extends FabricModule {
  private static final int EGRESS = 50;
  private static final int DETOUR = 40;
  private static final int STRAY = 30;
  private static final int LABEL = 20;

  private static final long DETOUR_COOKIE = 1;
  private static final Duration DETOUR_LIFE = Duration.ofSeconds(30);
  private static final int MAX_DETOURS = 16_384;
  private static final int MAX_LEASES = 1 << 18;

  /** Links are found one by one, and only the last wiring needs labels. */
  private static final Duration SETTLING = Duration.ofMillis(200);

  /** An entry in the caches of the hosts on a port. */
  private record Lease(SwitchPort port, IpAddress address) {}

  private record Detour(SwitchPort in, long mac) {}

  private final Executor background;
  private final Cache<Lease, Long> leases =
      CacheBuilder.newBuilder().maximumSize(MAX_LEASES).build();
  private final Cache<Detour, Boolean> detours;
  private final OverloadCounter crowded =
      new OverloadCounter("A packet with a stale label got no rule, as there are too many");
  private LabelTable table = LabelTable.NONE;
  private boolean relabelling;

  /** Counts the wirings. The thread that assigns labels gives up once its own is old. */
  private final AtomicInteger edition = new AtomicInteger();

  public MacLabels(Scheduler scheduler) {
    this(scheduler, MacLabels::onAThreadOfItsOwn);
  }

  /** {@code background} assigns the labels, which may take longer than an event may. */
  public MacLabels(Scheduler scheduler, Executor background) {
    super(scheduler);
    this.background = background;
    detours = BoundedCaches.cache(scheduler, MAX_DETOURS, DETOUR_LIFE);
  }

  private static void onAThreadOfItsOwn(Runnable task) {
    Thread thread = new Thread(task, "label assignment");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  protected void rewire() {
    int current = edition.incrementAndGet();
    install();
    routeAll();
    FabricSnapshot wiring = wiring();
    if (!table.serves(wiring)) {
      LabelTable old = table;
      scheduler.after(
          SETTLING,
          () -> {
            if (edition.get() == current) {
              background.execute(() -> assign(old, wiring, current));
            }
          });
    }
  }

  private void assign(LabelTable old, FabricSnapshot wiring, int own) {
    try {
      LabelTable next =
          old.next(
              wiring,
              step -> {
                if (edition.get() != own) {
                  throw new CancellationException();
                }
              });
      scheduler.after(
          Duration.ZERO,
          () -> {
            if (edition.get() == own) {
              table = next;
              install();
            }
          });
    } catch (CancellationException superseded) {
      // The later wiring gets labels of its own.
    }
  }

  private void install() {
    List<RuleSections.Placed> wanted = table.rules(wiring(), LABEL);
    Set<DatapathId> transit = table.transit();
    // Ethernet has no TTL. If no frame turns round at a rack, a made-up label cannot circle in a
    // Clos.
    wiring().terminals().stream()
        .filter(it -> !transit.contains(it))
        .flatMap(it -> wiring().linksFrom(it).stream())
        .map(Link::from)
        .forEach(
            in ->
                wanted.add(
                    new RuleSections.Placed(
                        in.datapath(),
                        FlowMod.add(
                            Match.builder().exact(Field.IN_PORT, in.port()).build(), STRAY, ASK))));
    rules.put(LabelTable.class, wanted);
    relabelSoon();
  }

  @Override
  protected void route(TrackedHost station) {
    Match labelled =
        Match.builder()
            .masked(Field.ETH_DST, LabelAddress.of(station.number(), 0), LabelAddress.HOST_MASK)
            .build();
    rules.put(
        station,
        station.ports().stream()
            .map(
                port ->
                    new RuleSections.Placed(
                        port.datapath(),
                        FlowMod.add(
                            labelled,
                            EGRESS,
                            List.of(
                                Edit.set(Field.ETH_DST, station.mac()),
                                Action.output(port.port())))))
            .toList());
    relabelSoon();
  }

  /**
   * Withdraws the detours, which may no longer be shortest, and replaces the labels that have died.
   */
  private void relabelSoon() {
    if (detours.size() > 0) {
      detours.invalidateAll();
      FlowMod all =
          new FlowMod(
              FlowMod.Command.DELETE,
              0,
              Match.ALL,
              0,
              Instructions.DROP,
              DETOUR_COOKIE,
              -1L,
              0,
              0,
              0,
              PacketIn.NO_BUFFER,
              Port.ANY,
              Group.ANY);
      wiring().switches().forEach(datapath -> rules.send(datapath, all));
    }
    if (!relabelling) {
      relabelling = true;
      scheduler.after(
          Duration.ofMillis(20),
          () -> {
            relabelling = false;
            leases.asMap().keySet().removeIf(lease -> !wiring().isEdge(lease.port));
            Map.copyOf(leases.asMap()).forEach(this::renew);
          });
    }
  }

  private void renew(Lease lease, long cached) {
    hostTracker
        .withAddress(lease.address)
        .filter(
            owner ->
                !owner.ports().contains(lease.port) && !choices(owner, lease.port).contains(cached))
        .ifPresent(
            owner -> {
              long mac = macOf(owner, lease.port);
              leases.put(lease, mac);
              announce(lease.port, lease.address, mac);
            });
  }

  /** A host with two links may send on either, so no one path suits it. */
  private List<Long> choices(TrackedHost station, SwitchPort asker) {
    boolean onePath =
        station.portOn(asker.datapath()).isEmpty()
            && hostTracker.on(asker).stream().allMatch(it -> it.ports().size() == 1);
    List<Long> choices =
        station.ports().stream()
            .filter(port -> onePath)
            .flatMapToInt(port -> table.labels(asker.datapath(), port.datapath(), wiring()))
            .mapToObj(label -> LabelAddress.of(station.number(), label))
            .toList();
    return choices.isEmpty()
        ? List.of(LabelAddress.of(station.number(), LabelTable.NO_PATH))
        : choices;
  }

  @Override
  protected long macOf(TrackedHost station, SwitchPort asker) {
    List<Long> choices = choices(station, asker);
    return choices.get(FabricSnapshot.pick(choices.size(), asker.hashCode(), station.mac()));
  }

  @Override
  protected Optional<TrackedHost> stationAt(long mac) {
    return hostTracker
        .withMac(mac)
        .or(
            () ->
                LabelAddress.couldBe(mac)
                    ? hostTracker.withNumber(LabelAddress.host(mac))
                    : Optional.empty());
  }

  @Override
  protected void told(SwitchPort port, IpAddress address, long mac) {
    leases.put(new Lease(port, address), mac);
  }

  @Override
  protected void forward(Switch sw, PacketIn event) {
    Packet packet = event.packet();
    SwitchPort in = new SwitchPort(sw.id(), packet.inPort());
    long mac = packet.get(Field.ETH_DST);
    Optional<IpAddress> address = IpAddress.destinationOf(packet);
    TrackedHost named = stationAt(mac).orElse(null);
    TrackedHost station =
        named != null || !LabelAddress.couldBe(mac)
            ? named
            : address.flatMap(hostTracker::withAddress).orElse(null);
    if (station == null) {
      if (LabelAddress.couldBe(mac)) {
        address.ifPresent(it -> seek(it, in));
      } else if (wiring().isEdge(in)) {
        flood(packet, in);
      }
      return;
    }
    List<Action> actions = detour(in, station, packet);
    // Without a host in the label, only this packet's IP address says where it goes.
    if (named != null && !actions.isEmpty()) {
      addDetour(new Detour(in, mac), actions);
    }
    sw.send(PacketOut.of(event, actions));
    address
        .filter(it -> hostTracker.withAddress(it).filter(station::equals).isPresent())
        .ifPresent(
            it ->
                hostTracker
                    .withMac(packet.get(Field.ETH_SRC))
                    .ifPresent(sender -> correct(new Lease(sender.ports().get(0), it), mac, in)));
  }

  /** Only at its first switch is a packet's label sure to be the one that its sender has cached. */
  private void correct(Lease lease, long mac, SwitchPort in) {
    if (lease.port.equals(in) || LabelAddress.path(mac) != LabelTable.NO_PATH) {
      renew(lease, mac);
    }
  }

  private List<Action> detour(SwitchPort in, TrackedHost station, Packet packet) {
    SwitchPort own = station.portOn(in.datapath()).orElse(null);
    if (own != null) {
      return List.of(Edit.set(Field.ETH_DST, station.mac()), Action.output(own.port()));
    }
    return wiring()
        .oneTowards(in.datapath(), station.homes(), station.mac() + in.port())
        .map(
            link ->
                List.of(
                    Edit.set(Field.ETH_DST, LabelAddress.of(station.number(), LabelTable.NO_PATH)),
                    output(link.from().port(), packet)))
        .orElse(List.of());
  }

  private void addDetour(Detour detour, List<Action> actions) {
    detours.cleanUp();
    if (detours.size() >= MAX_DETOURS) {
      crowded.note();
      return;
    }
    detours.put(detour, true);
    Match match =
        Match.builder()
            .exact(Field.IN_PORT, detour.in.port())
            .exact(Field.ETH_DST, detour.mac)
            .build();
    // The rule ends well before the module forgets it.
    rules.send(
        detour.in.datapath(),
        FlowMod.add(match, DETOUR, actions)
            .withCookie(DETOUR_COOKIE)
            .withTimeouts(0, (int) DETOUR_LIFE.toSeconds() - 5));
  }
}
