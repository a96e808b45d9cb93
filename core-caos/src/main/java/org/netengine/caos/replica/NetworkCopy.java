package org.netengine.caos.replica;

import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.forwarding.Change;
import org.netengine.api.forwarding.Decision;
import org.netengine.api.forwarding.Replica;
import org.netengine.api.topology.SwitchPort;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.netip.DatapathId;

/** The side of the replica that is used off the event loop. */
abstract class NetworkCopy implements Replica {
  private static final int UPDATES_AT_ONCE = 256;

  private record Batch(DatapathId datapath, Iterator<Update> updates) {}

  private final Queue<Batch> inbox = new ConcurrentLinkedQueue<>();
  private final Map<DatapathId, SwitchCopy> switches = new HashMap<>();

  /** Any thread may call this. */
  final void receive(DatapathId datapath, Iterable<Update> updates) {
    inbox.add(new Batch(datapath, updates.iterator()));
  }

  @Override
  public final boolean advance(Consumer<Change> listener) {
    Batch batch = inbox.peek();
    if (batch == null) {
      return false;
    }
    Consumer<Match> changed = packets -> listener.accept(new Change(batch.datapath, packets));
    for (int i = 0; i < UPDATES_AT_ONCE && batch.updates.hasNext(); i++) {
      Update update = batch.updates.next();
      if (update instanceof Update.Restart restart) {
        switches.compute(batch.datapath, (id, former) -> restart.copy());
        changed.accept(Match.ALL);
      } else {
        Objects.requireNonNull(switches.get(batch.datapath)).apply(update, changed);
      }
    }
    if (!batch.updates.hasNext()) {
      inbox.remove();
    }
    return true;
  }

  final Registration tryOut(ModuleTables original, byte[] command, Consumer<Change> listener) {
    DatapathId id = original.datapath();
    SwitchCopy copy = switches.get(id);
    return copy == null
        ? () -> {}
        : copy.tryOut(original, command, packets -> listener.accept(new Change(id, packets)));
  }

  @Override
  public final Set<DatapathId> switches() {
    return Collections.unmodifiableSet(switches.keySet());
  }

  @Override
  public final boolean isOwn(DatapathId datapath) {
    SwitchCopy copy = switches.get(datapath);
    return copy != null && copy.isOwn();
  }

  @Override
  public final List<SwitchPort> ports(DatapathId datapath) {
    SwitchCopy copy = switches.get(datapath);
    return copy == null ? List.of() : copy.ports().physical();
  }

  @Override
  public final Bits rewrittenBits() {
    return switches.values().stream().map(SwitchCopy::rewrittenBits).reduce(Bits.NONE, Bits::or);
  }

  @Override
  public final void decide(
      SwitchPort port,
      Rewrite earlier,
      Match region,
      HeaderSpace packets,
      Consumer<Decision> listener) {
    SwitchCopy copy = switches.get(port.datapath());
    if (copy != null) {
      new RegionSplitter(copy, port.port(), earlier, listener).run(region, packets);
    }
  }
}
