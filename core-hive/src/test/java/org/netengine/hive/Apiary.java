package org.netengine.hive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.memory.LoneCluster;
import org.netengine.hive.memory.SimulatedEngine;
import org.netengine.hive.memory.Simulation;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.DatapathId;

/** Hives on simulated engines, with switches that say and hear lines of text. */
final class Apiary {
  final Simulation world;
  final List<SimulatedEngine> engines = new ArrayList<>();
  final List<Hive> hives = new ArrayList<>();

  /** All that the core would have got, in order. */
  final List<Sent> sent = new ArrayList<>();

  boolean answersBarriers = true;

  private final Map<Integer, Integer> owners = new HashMap<>();
  private final Map<Integer, Integer> unfenced = new HashMap<>();
  private int lastNxid;

  /** A command, or with no bytes a fence. */
  record Sent(int engine, int nxid, long datapath, byte[] openFlow) {}

  static HiveApplication application(Consumer<Handlers> definition) {
    return new HiveApplication() {
      @Override
      public String name() {
        return "test";
      }

      @Override
      public void define(Handlers handlers) {
        definition.accept(handlers);
      }
    };
  }

  /** Three engines whose bees move only when told to. */
  Apiary(Consumer<Handlers> definition) {
    this(application(definition), 3, new Placement(0, 1000), 1);
  }

  Apiary(HiveApplication application, int count, Placement placement, long seed) {
    world = new Simulation(seed, Duration.ofMillis(3));
    for (int i = 0; i < count; i++) {
      engines.add(world.addEngine("e" + i));
      Hive.Host host = engines.get(i).host(new Recorder(i));
      if (count == 1) {
        host =
            new Hive.Host(
                new LoneCluster(), host.scheduler(), host.incidents(), host.random(), host.wire());
      }
      hives.add(new Hive("Test", new HandlerRegistry(application), placement, host));
      hives.get(i).start();
    }
    run(20);
  }

  private final class Recorder implements Driver.Wire {
    private final int engine;

    Recorder(int engine) {
      this.engine = engine;
    }

    @Override
    public void send(int nxid, DatapathId datapath, byte[] openFlow) {
      assertThat(nxid == 0 || unfenced.containsKey(nxid))
          .as("a command comes before its fence")
          .isTrue();
      if (Kind.of(openFlow) != Kind.BARRIER_REQUEST) {
        sent.add(new Sent(engine, nxid, datapath.value(), openFlow));
      } else if (answersBarriers) {
        byte[] reply =
            Header.message(Transaction.OPENFLOW, Kind.BARRIER_REPLY, Header.xid(openFlow));
        engines.get(engine).execute(() -> hives.get(engine).driver().received(0, datapath, reply));
      }
    }

    @Override
    public void fence(int nxid) {
      if (nxid != 0) {
        assertThat(unfenced.remove(nxid)).as("the switch of an open event").isNotNull();
        sent.add(new Sent(engine, nxid, 0, new byte[0]));
      }
    }
  }

  void run(long millis) {
    world.run(Duration.ofMillis(millis));
  }

  /** Runs until every event has its fence, and a little longer for what belongs to none. */
  void settle() {
    for (int step = 0; step < 60_000 && !unfenced.isEmpty(); step++) {
      run(5);
    }
    assertThat(unfenced).as("events without a fence").isEmpty();
    run(100);
  }

  boolean isQuiet(int datapath) {
    return !unfenced.containsValue(datapath);
  }

  /** Gives a switch to an engine. If another had it, that one gives up its open events. */
  void connect(int datapath, int engine) {
    disconnect(datapath);
    owners.put(datapath, engine);
    world.giveSwitch(new DatapathId(datapath), engines.get(engine));
    deliver(0, datapath, Header.message(Transaction.OPENFLOW, Kind.FEATURES_REPLY, 0));
  }

  void disconnect(int datapath) {
    Integer owner = owners.remove(datapath);
    if (owner != null) {
      hives.get(owner).driver().switchDown(new DatapathId(datapath));
      unfenced.values().removeIf(of -> of == datapath);
    }
  }

  /** Gives the switch's engine an event, and returns its nxid. */
  int event(int datapath, byte[] openFlow) {
    unfenced.put(++lastNxid, datapath);
    deliver(lastNxid, datapath, openFlow);
    return lastNxid;
  }

  void deliver(int nxid, int datapath, byte[] openFlow) {
    hives.get(owners.get(datapath)).driver().received(nxid, new DatapathId(datapath), openFlow);
  }

  int say(int datapath, String line) {
    return event(datapath, bytesOf(line));
  }

  static byte[] bytesOf(String line) {
    return Header.message(Transaction.OPENFLOW, Kind.EXPERIMENTER, 0, line.getBytes(UTF_8));
  }

  static String lineOf(Event.Received event) {
    return new String(Header.body(event.openFlow()), UTF_8);
  }

  static List<String> wordsOf(Event.Received event) {
    return List.of(lineOf(event).split(" "));
  }

  static void tell(Transaction transaction, long datapath, Object line) {
    transaction.send(new DatapathId(datapath), bytesOf(line.toString()));
  }

  List<byte[]> commands(int datapath) {
    return sent.stream().filter(it -> it.datapath() == datapath).map(Sent::openFlow).toList();
  }

  List<String> heard(int datapath) {
    return commands(datapath).stream()
        .map(command -> new String(Header.body(command), UTF_8))
        .toList();
  }

  void move(String bee, int engine) {
    hives.forEach(hive -> hive.move(bee, engines.get(engine).id()));
  }

  /** The status as the first engine gathers it. */
  HiveStatus status() {
    CompletableFuture<HiveStatus> status = new CompletableFuture<>();
    hives.get(0).status(status::complete);
    while (!status.isDone()) {
      run(5);
    }
    return status.join();
  }

  long moves() {
    return status().engines().stream().mapToLong(HiveStatus.Engine::moves).sum();
  }

  Map<String, Long> incidents() {
    Map<String, Long> all = new TreeMap<>();
    engines.forEach(
        engine -> engine.counts().forEach((kind, count) -> all.merge(kind, count, Long::sum)));
    return all;
  }
}
