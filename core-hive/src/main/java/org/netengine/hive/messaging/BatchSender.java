package org.netengine.hive.messaging;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.netengine.api.cluster.EngineId;
import org.netengine.netip.DatapathId;

/** Carries the batches of a hive's outboxes, and repeats each until it has a receipt. */
public final class BatchSender {
  private static final long REPEAT_MILLIS = 1000;

  /** Finds bees. */
  public interface Locator {
    /** The bee that owns all these cells. While there is none, it works toward there being one. */
    Optional<Recipient> locate(List<String> cells);
  }

  private static final class Flight {
    final EngineId to;
    final HiveMessage.Batch batch;
    final Consumer<Boolean> landed;
    long patience = REPEAT_MILLIS;
    long repeatAt;

    Flight(EngineId to, HiveMessage.Batch batch, Consumer<Boolean> landed) {
      this.to = to;
      this.batch = batch;
      this.landed = landed;
    }
  }

  final HiveScheduler scheduler;
  final HiveContext site;
  private final HivePeers peers;
  private final Locator locator;
  private final Map<Long, Flight> flights = new LinkedHashMap<>();
  private final Set<Outbox> stalled = new LinkedHashSet<>();

  public BatchSender(HiveContext site, Locator locator) {
    this.site = site;
    scheduler = site.scheduler();
    peers = site.peers();
    this.locator = locator;
  }

  /**
   * An answer goes to the engine that has the event, and once that has refused it, to the switch's
   * owner like any other command.
   */
  Optional<Recipient> route(Envelope letter, boolean refused) {
    if (!peers.isJoined()) {
      return Optional.empty();
    }
    Optional<DatapathId> datapath = letter.draft().datapath();
    if (datapath.isEmpty()) {
      return locator.locate(letter.cells());
    }
    return Optional.ofNullable(letter.cause())
        .map(EventShare::engine)
        .filter(engine -> !refused && peers.isMember(engine))
        .or(() -> peers.ownerOf(datapath.get()))
        .map(engine -> new Recipient(engine, letter.cells().get(0)));
  }

  /** Sends a batch, and tells {@code landed} whether it was taken. */
  void carry(EngineId to, HiveMessage.Batch batch, Consumer<Boolean> landed) {
    Flight flight = new Flight(to, batch, landed);
    flights.put(batch.id(), flight);
    send(flight);
  }

  private void send(Flight flight) {
    flight.repeatAt = scheduler.now() + flight.patience;
    flight.patience = Math.min(2 * flight.patience, 4 * REPEAT_MILLIS);
    peers.send(flight.to, flight.batch);
  }

  void abandon(long flight) {
    flights.remove(flight);
  }

  public void received(HiveMessage.Receipt receipt) {
    Flight flight = flights.remove(receipt.id());
    if (flight != null) {
      flight.landed.accept(receipt.taken());
    }
  }

  /** Has an outbox try again when something changes. */
  void stall(Outbox outbox) {
    stalled.add(outbox);
  }

  /** Addresses may have changed. */
  public void wake() {
    stalled.forEach(Outbox::sendSoon);
    stalled.clear();
  }

  /**
   * Repeats what is overdue. A batch goes elsewhere only when its engine has refused it or is gone,
   * or else a switch that has moved could get its commands twice.
   */
  public void sweep() {
    for (Flight flight : List.copyOf(flights.values())) {
      if (!peers.isMember(flight.to)) {
        received(new HiveMessage.Receipt(flight.batch.id(), false));
      } else if (flight.repeatAt <= scheduler.now()) {
        send(flight);
      }
    }
    wake();
  }
}
