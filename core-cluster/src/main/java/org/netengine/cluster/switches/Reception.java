package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.EventLoop;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.CoreAddress;

/**
 * The first phase of a migration, at the target: it reaches the switch, and checks that it has
 * every backend.
 */
record Reception(Holdings holdings, EngineId source, Word request) {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(10);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  void start() {
    Surroundings around = holdings.around();
    String port = request.reader().skip(Long.BYTES).text();
    long deadline = around.loop().now() + PATIENCE.toNanos();
    if (around.cluster().membership().isDraining()) {
      refuse("it is draining, or still starting");
    } else if (holdings.of(request.datapath()).isPresent()) {
      awaitSwitch(deadline, "it is busy with that switch");
    } else if (port.isEmpty()) {
      refuse(
          "the switch is not connected to it. Give the switch this engine as a further controller, or name its listening port with --via");
    } else {
      CoreAddress address = CoreAddress.parse(port);
      around
          .cluster()
          .inbox()
          .when(
              around.dialer().dial(address.host(), address.port()),
              reached -> awaitSwitch(deadline, "what listens at " + port + " is not that switch"),
              failure -> refuse("it cannot connect to " + port + ": " + failure.getMessage()));
    }
  }

  private void awaitSwitch(long deadline, String otherwise) {
    EventLoop loop = holdings.around().loop();
    Optional<Holding> holding =
        holdings.of(request.datapath()).filter(it -> it.isStandingBy() && it.departure == null);
    if (holding.isPresent()) {
      begin(holding.get());
    } else if (loop.now() < deadline) {
      loop.schedule(BETWEEN_LOOKS, () -> awaitSwitch(deadline, otherwise));
    } else {
      refuse(otherwise);
    }
  }

  private void begin(Holding holding) {
    Surroundings around = holdings.around();
    Reader in = request.reader();
    long epoch = in.u64();
    in.text();
    List<String> keys = in.list(Reader::text);
    List<String> missing =
        keys.stream().filter(key -> around.guests().withKey(key).isEmpty()).toList();
    Optional<EngineId> self = around.cluster().self();
    if (self.isEmpty()) {
      refuse("it is cut off from ZooKeeper");
    } else if (!missing.isEmpty()) {
      refuse(
          "it lacks the backends "
              + missing
              + ". One that takes a list of engines must be given them all");
    } else {
      Arrival arrival = new Arrival(holding, around, self.get(), source, request, epoch);
      holding.arrival = arrival;
      arrival.start(keys.stream().flatMap(key -> around.guests().withKey(key).stream()).toList());
    }
  }

  private void refuse(String cause) {
    request
        .answer(Word.Step.REFUSED, new Writer().text(cause))
        .send(holdings.around().cluster(), source);
  }
}
