package org.netengine.hive.examples;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Tick;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.netip.DatapathId;

/**
 * The traffic engineering of the Beehive paper (Yeganeh and Ganjali, HotNets 2014). It routes each
 * host's packets on shortest paths, polls the rules' counters each second, and spreads the heavy
 * flows over equally short ways.
 *
 * <p>In the naive form {@code Route} reads all statistics, which draws {@code Query} and {@code
 * Collect} into its bee. In the decoupled form {@code Collect} tells it of the heavy flows instead.
 */
public final class TrafficEngineering implements HiveApplication {
  /** Bytes a second, above which a flow is heavy: one megabit. */
  public static final long THRESHOLD = 125_000;

  private static final Duration PERIOD = Duration.ofSeconds(1);

  /** One switch's last counts, and the rates since those before, by the destination's address. */
  record Statistics(long millis, Map<Long, Long> bytes, Map<Long, Long> rates) {
    static final Statistics NONE = new Statistics(0, Map.of(), Map.of());

    Map<Long, Long> heavy() {
      Map<Long, Long> heavy = new TreeMap<>(rates);
      heavy.values().removeIf(rate -> rate <= THRESHOLD);
      return heavy;
    }
  }

  record HeavyFlows(DatapathId datapath, Map<Long, Long> rates) {}

  /** The port to which one switch sends each host's packets. */
  record Routes(Map<Long, Integer> ports) {}

  private static final Dictionary<DatapathId, Statistics> STATISTICS =
      bySwitch("statistics", Statistics.class);
  private static final Dictionary<DatapathId, HeavyFlows> HEAVY =
      bySwitch("heavy", HeavyFlows.class);
  private static final Dictionary<DatapathId, Event.Neighbours> TOPOLOGY =
      bySwitch("topology", Event.Neighbours.class);
  private static final Dictionary<DatapathId, Routes> ROUTES = bySwitch("routes", Routes.class);

  private final boolean decoupled;

  private TrafficEngineering(boolean decoupled) {
    this.decoupled = decoupled;
  }

  public static TrafficEngineering naive() {
    return new TrafficEngineering(false);
  }

  public static TrafficEngineering decoupled() {
    return new TrafficEngineering(true);
  }

  private static <V> Dictionary<DatapathId, V> bySwitch(String name, Class<V> values) {
    return new Dictionary<>(name, DatapathId.class, values);
  }

  @Override
  public String name() {
    return decoupled ? "traffic-engineering" : "naive-traffic-engineering";
  }

  @Override
  public void define(Handlers handlers) {
    handlers
        .on("Init", Event.SwitchUp.class)
        .with(STATISTICS, Event::datapath)
        .run(TrafficEngineering::init);
    handlers.every("Query", PERIOD).foreach(STATISTICS, TrafficEngineering::query);
    handlers
        .on("Collect", Event.FlowsCounted.class)
        .with(STATISTICS, Event::datapath)
        .run(this::collect);
    handlers
        .on("Leave", Event.SwitchDown.class)
        .with(STATISTICS, Event::datapath)
        .run((event, transaction) -> transaction.remove(STATISTICS, event.datapath()));
    defineTopology(handlers);

    Handlers.Needs<Tick> route = handlers.every("Route", PERIOD).withAll(TOPOLOGY).withAll(ROUTES);
    if (decoupled) {
      handlers
          .on("Note", HeavyFlows.class)
          .with(HEAVY, HeavyFlows::datapath)
          .run(TrafficEngineering::note);
      handlers
          .on("Forget", Event.SwitchDown.class)
          .with(HEAVY, Event::datapath)
          .run((event, transaction) -> transaction.remove(HEAVY, event.datapath()));
      route
          .withAll(HEAVY)
          .run(
              (tick, transaction) ->
                  route(transaction, it -> transaction.get(HEAVY, it).map(HeavyFlows::rates)));
    } else {
      route
          .withAll(STATISTICS)
          .run(
              (tick, transaction) ->
                  route(transaction, it -> transaction.get(STATISTICS, it).map(Statistics::heavy)));
    }
  }

  private static void defineTopology(Handlers handlers) {
    handlers
        .on("Map", Event.Neighbours.class)
        .with(TOPOLOGY, Event::datapath)
        .run((event, transaction) -> transaction.put(TOPOLOGY, event.datapath(), event));
    handlers
        .on("Unmap", Event.SwitchDown.class)
        .with(TOPOLOGY, Event::datapath)
        .run((event, transaction) -> transaction.remove(TOPOLOGY, event.datapath()));
    // A switch that comes up may have lost its rules. No port is numbered 0, so each is sent anew.
    handlers
        .on("Reinstall", Event.SwitchUp.class)
        .with(ROUTES, Event::datapath)
        .run(
            (event, transaction) -> {
              Map<Long, Integer> ports = new TreeMap<>(portsOf(event.datapath(), transaction));
              ports.replaceAll((host, port) -> 0);
              transaction.put(ROUTES, event.datapath(), new Routes(ports));
            });
  }

  private static void init(Event.SwitchUp event, Transaction transaction) {
    if (transaction.get(STATISTICS, event.datapath()).isEmpty()) {
      transaction.put(STATISTICS, event.datapath(), Statistics.NONE);
    }
    // The engine's topology finds hosts by the packets that miss.
    transaction.send(
        event.datapath(), FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));
  }

  private static void query(Tick tick, DatapathId datapath, Transaction transaction) {
    transaction.send(datapath, FlowStats.request(Transaction.OPENFLOW, Match.ALL, 0));
  }

  private void collect(Event.FlowsCounted reply, Transaction transaction) {
    Statistics before = transaction.get(STATISTICS, reply.datapath()).orElse(null);
    if (before == null || reply.millis() <= before.millis()) {
      return;
    }
    Map<Long, Long> bytes = new TreeMap<>();
    Map<Long, Long> rates = new TreeMap<>();
    for (FlowStats flow : reply.flows()) {
      if (flow.priority() > 0) {
        long grown = flow.bytes() - before.bytes().getOrDefault(flow.cookie(), flow.bytes());
        bytes.put(flow.cookie(), flow.bytes());
        rates.put(flow.cookie(), Math.max(0, grown) * 1000 / (reply.millis() - before.millis()));
      }
    }
    Statistics now = new Statistics(reply.millis(), bytes, rates);
    transaction.put(STATISTICS, reply.datapath(), now);
    if (decoupled && !(now.heavy().isEmpty() && before.heavy().isEmpty())) {
      transaction.emit(new HeavyFlows(reply.datapath(), now.heavy()));
    }
  }

  private static void note(HeavyFlows flows, Transaction transaction) {
    if (flows.rates().isEmpty()) {
      transaction.remove(HEAVY, flows.datapath());
    } else {
      transaction.put(HEAVY, flows.datapath(), flows);
    }
  }

  private static void route(
      Transaction transaction, Function<DatapathId, Optional<Map<Long, Long>>> heavy) {
    Map<DatapathId, Event.Neighbours> topology = transaction.all(TOPOLOGY);
    ShortestPaths paths = new ShortestPaths(topology);
    for (DatapathId datapath : topology.keySet()) {
      Map<Long, Integer> before = portsOf(datapath, transaction);
      Map<Long, Integer> after =
          paths.choose(datapath, before, heavy.apply(datapath).orElse(Map.of()));
      if (!after.equals(before)) {
        transaction.put(ROUTES, datapath, new Routes(after));
        changes(before, after).forEach(command -> transaction.send(datapath, command));
      }
    }
  }

  private static Map<Long, Integer> portsOf(DatapathId datapath, Transaction transaction) {
    return transaction.get(ROUTES, datapath).map(Routes::ports).orElse(Map.of());
  }

  /** A rule's cookie is its host's address, by which its counters are known. */
  private static List<FlowMod> changes(Map<Long, Integer> before, Map<Long, Integer> after) {
    List<FlowMod> commands = new ArrayList<>();
    after.forEach(
        (host, port) -> {
          if (!port.equals(before.get(host))) {
            commands.add(FlowMod.add(to(host), 1, List.of(Action.output(port))).withCookie(host));
          }
        });
    before.keySet().stream()
        .filter(host -> !after.containsKey(host))
        .forEach(host -> commands.add(FlowMod.deleteStrict(to(host), 1)));
    return commands;
  }

  private static Match to(long host) {
    return Match.builder().exact(Field.ETH_DST, host).build();
  }
}
