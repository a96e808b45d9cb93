package example;

import java.time.Duration;
import java.util.List;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.PacketOut;

/** Drops the new flows of a host that starts too many in a minute, on all switches together. */
public final class Quarantine implements HiveApplication {
  private static final int LIMIT = 100;
  private static final Dictionary<Long, Integer> FLOWS =
      new Dictionary<>("flows", Long.class, Integer.class);

  @Override
  public String name() {
    return "quarantine";
  }

  @Override
  public void define(Handlers handlers) {
    handlers
        .on("Count", Event.PacketArrived.class)
        .with(FLOWS, Quarantine::source)
        .run(Quarantine::count);
    handlers
        .every("Pardon", Duration.ofMinutes(1))
        .foreach(FLOWS, (tick, host, transaction) -> transaction.remove(FLOWS, host));
  }

  private static long source(Event.PacketArrived event) {
    return event.packetIn().packet().get(Field.ETH_SRC);
  }

  private static void count(Event.PacketArrived event, Transaction transaction) {
    int flows = transaction.get(FLOWS, source(event)).orElse(0) + 1;
    transaction.put(FLOWS, source(event), flows);
    if (flows > LIMIT) {
      transaction.send(event.datapath(), PacketOut.of(event.packetIn(), List.of()));
    }
  }
}
