package org.netengine.backend.openflow;

import io.netty.channel.EventLoop;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Hello;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.client.ModuleListener;
import org.netengine.netip.client.RemoteModule;

/** Poses as each of the module's switches, on a line of its own to the controller. */
final class ControllerRelay implements ModuleListener, EchoFences.Controller {
  /**
   * A controller ignores packets until its handshake is done, and only a pause shows that it is.
   */
  private static final Duration AFTER_HANDSHAKE = Duration.ofMillis(200);

  private static final Duration FOR_HANDSHAKE = Duration.ofSeconds(10);

  private static final byte[] ECHO_MARK = "netengine".getBytes(StandardCharsets.US_ASCII);

  /** The controller is one peer, so its lines share one limit. */
  private static final int BYTES_BETWEEN_SUMS = 1 << 20;

  private record Posed(ControllerConnection line, Version version) {}

  private final EventLoop thread;
  private final ControllerAddress target;
  private final Consumer<String> lost;
  private final EchoFences fences;
  private final Map<DatapathId, Posed> switches = new LinkedHashMap<>();
  private long sinceLastSum;
  private boolean closed;

  /** {@code lost} hears the cause when any line breaks. */
  ControllerRelay(EventLoop thread, ControllerAddress target, Consumer<String> lost) {
    this.thread = thread;
    this.target = target;
    this.lost = lost;
    fences = new EchoFences(this);
  }

  @Override
  public void received(RemoteModule module, Message message) {
    thread.execute(() -> fromCore(module, message));
  }

  @Override
  public void detached(RemoteModule module) {
    thread.execute(this::dropSwitches);
  }

  void close() {
    closed = true;
    dropSwitches();
  }

  private void dropSwitches() {
    fences.clear();
    List.copyOf(switches.keySet()).forEach(this::drop);
  }

  private void drop(DatapathId id) {
    Posed gone = switches.remove(id);
    if (gone != null) {
      gone.line.hangUp();
      fences.switchGone(id);
    }
  }

  private void fromCore(RemoteModule module, Message message) {
    DatapathId id = message.datapath();
    byte[] payload = message.payload();
    if (closed || message.type() != MessageType.OPENFLOW) {
      if (Payloads.isSwitchDown(message)) {
        drop(id);
      }
      return;
    }
    Runnable fence = () -> module.fence(message.nxid());
    if (Kind.of(payload) == Kind.FEATURES_REPLY && !switches.containsKey(id)) {
      Version version = Header.version(payload);
      ControllerConnection line =
          new ControllerConnection(
              thread,
              target,
              Hello.offering(Set.of(version)),
              command -> fromController(module, id, command),
              lost);
      switches.put(id, new Posed(line, version));
      after(
          FOR_HANDSHAKE,
          () -> {
            if (fences.isShakingHands(id)) {
              line.end("it did not ask for the features of switch " + id);
            }
          });
      fences.handshake(id, Collections.max(List.of(target.quiet(), AFTER_HANDSHAKE)), fence);
    } else if (message.nxid() != 0) {
      fences.event(message.nxid(), () -> send(id, payload), target.quiet(), fence);
    } else {
      send(id, payload);
      if (Kind.of(payload) == Kind.FEATURES_REPLY) {
        fences.switchKnown(id);
      }
      fences.replied(id, Header.xid(payload));
    }
  }

  private void send(DatapathId id, byte[] message) {
    Posed posed = switches.get(id);
    if (posed == null) {
      return;
    }
    posed.line.send(message);
    sinceLastSum += QueueLimits.cost(message);
    if (sinceLastSum > BYTES_BETWEEN_SUMS) {
      sinceLastSum = 0;
      if (switches.values().stream().mapToLong(it -> it.line.unsentBytes()).sum()
          > QueueLimits.PER_PEER) {
        posed.line.end("it has stopped reading");
      }
    }
  }

  private void fromController(RemoteModule module, DatapathId id, byte[] message) {
    Kind kind = Kind.of(message);
    if (kind == Kind.HELLO) {
      return;
    }
    if (!Header.isWellFormed(message)) {
      // Its version is unknown, and the core answers with the error for that.
      module.send(0, id, message);
    } else if (kind == Kind.ECHO_REQUEST) {
      send(
          id,
          Header.message(
              Header.version(message), Kind.ECHO_REPLY, Header.xid(message), Header.body(message)));
    } else if (kind == Kind.ECHO_REPLY && fences.isEcho(id, Header.xid(message))) {
      fences.echoed(id);
    } else {
      module.send(fences.sent(id, kind, Header.xid(message)), id, message);
    }
  }

  @Override
  public void sendEcho(DatapathId id, int xid) {
    Optional.ofNullable(switches.get(id))
        .ifPresent(
            it -> it.line.send(Header.message(it.version, Kind.ECHO_REQUEST, xid, ECHO_MARK)));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Netty logs a task that fails.
  public void after(Duration delay, Runnable task) {
    thread.schedule(task, delay.toMillis(), TimeUnit.MILLISECONDS);
  }
}
