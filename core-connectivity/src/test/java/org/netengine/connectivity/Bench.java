package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

/** {@link Peers} with no socket and no thread, and a clock that the test moves. */
final class Bench implements Transport {
  static final List<Protocol> OF_13 = List.of(Protocol.openFlow(4));

  final Recorder listener = new Recorder();
  final Timers timers = new Timers();
  final IncidentLog incidents = new IncidentLog(timers::now);
  final Peers peers;
  final Set<PeerIdentity> reachable = new HashSet<>();
  private final Map<PeerIdentity, List<Message>> sent = new HashMap<>();

  Bench() {
    this(new ModuleDirectory(ModuleDirectory.Changes.IGNORED));
  }

  Bench(ModuleDirectory directory) {
    peers =
        new Peers(
            new PeerContext(this, timers, new ListenerSlot(incidents), incidents),
            directory,
            new MessageTap(this));
    peers.introduceTo(listener);
    peers.watch();
  }

  static byte[] openFlow(Kind kind, int xid) {
    return Header.message(Version.OF_13, kind, xid, new byte[24]);
  }

  @Override
  public void send(PeerIdentity peer, Message message) {
    sent.computeIfAbsent(peer, unused -> new ArrayList<>()).add(message);
  }

  @Override
  public boolean probe(PeerIdentity peer, Message message) {
    if (reachable.contains(peer)) {
      send(peer, message);
    }
    return reachable.contains(peer);
  }

  void from(String peer, Message message) {
    reachable.add(PeerIdentity.of(peer));
    peers.received(PeerIdentity.of(peer), message.encode());
  }

  /** What the peer was sent since the last call. */
  List<Message> sentTo(String peer) {
    return Objects.requireNonNullElse(sent.remove(PeerIdentity.of(peer)), List.of());
  }

  void pass(int millis) {
    for (int passed = 0; passed < millis; passed += 100) {
      timers.advanceTo(timers.now() + Duration.ofMillis(100).toNanos());
      timers.runDue();
    }
  }

  ModuleId announce(String peer, ModuleId under, String name) {
    sentTo(peer);
    from(peer, Messages.announcement(under, name));
    Message acknowledgement = sentTo(peer).get(0);
    assertThat(acknowledgement).isEqualTo(Messages.acknowledgement(acknowledgement.module(), name));
    return acknowledgement.module();
  }

  /** Attaches a backend with these modules, and returns its id. */
  ModuleId attach(String peer, String... modules) {
    ModuleId id = announce(peer, ModuleId.NONE, peer);
    Stream.of(modules).forEach(module -> announce(peer, id, module));
    from(peer, Messages.hello(id, OF_13));
    assertThat(sentTo(peer)).containsExactly(Messages.hello(id, OF_13));
    return id;
  }

  ModuleId idOf(String module) {
    return listener.modules.get(module).id();
  }

  void fromSwitch(String shim, long datapath, ModuleId module, Kind kind, int xid) {
    from(shim, Messages.openFlow(0, module, new DatapathId(datapath), openFlow(kind, xid)));
  }

  void introduce(String shim, long datapath) {
    fromSwitch(shim, datapath, ModuleId.NONE, Kind.FEATURES_REPLY, 0);
  }
}
