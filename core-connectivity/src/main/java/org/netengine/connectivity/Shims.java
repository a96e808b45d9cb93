package org.netengine.connectivity;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The shims' side of the protocol. A shim answers the core's HELLO by introducing its switches. */
final class Shims {
  private static final Logger LOG = LoggerFactory.getLogger(Shims.class);

  static final int MAX_SHIMS = 256;

  /** More than any real shim offers, and few enough that those of all shims fit in one message. */
  private static final int MAX_PROTOCOLS = 64;

  private static final Duration PROBE_INTERVAL = Duration.ofMillis(100);
  private static final Duration HELLO_INTERVAL = Duration.ofSeconds(1);

  /** The core translates, so it speaks these whatever the switches do. */
  private static final List<Protocol> OPENFLOW =
      Stream.of(Version.values()).map(version -> Protocol.openFlow(version.wire())).toList();

  private static final Message HELLO = Messages.hello(ModuleDirectory.CORE, OPENFLOW);

  private static final class Shim {
    /** What it offers besides OpenFlow. */
    List<Protocol> protocols = List.of();

    boolean owesAnswer = true;
    Registration reminder = () -> {};
  }

  private final PeerContext context;
  private final Switches switches;
  private final Map<PeerIdentity, Shim> peers = new LinkedHashMap<>();

  Shims(PeerContext context, Switches switches) {
    this.context = context;
    this.switches = switches;
  }

  /** Looks for the legacy shim from now on, since it says nothing when it connects. */
  void watch() {
    context.timers().schedule(PROBE_INTERVAL, this::watch);
    PeerIdentity legacy = PeerIdentity.LEGACY_SHIM;
    if (!peers.containsKey(legacy)
        && peers.size() < MAX_SHIMS
        && context.transport().probe(legacy, HELLO)) {
      add(legacy);
    }
  }

  /**
   * Acts on a message.
   *
   * @param relay takes the messages of other control protocols
   */
  void received(PeerIdentity identity, Message message, BiConsumer<PeerIdentity, Message> relay)
      throws MalformedMessageException {
    Shim shim = peers.get(identity);
    if (shim == null) {
      welcome(identity, message, relay);
      return;
    }
    switch (message.type()) {
      case HELLO -> hello(identity, shim, message);
      case ERROR -> {
        answered(shim);
        context.report(
            IncidentKinds.NO_COMMON_PROTOCOL, identity, message, "it speaks none of " + OPENFLOW);
      }
      default -> traffic(identity, message, relay);
    }
  }

  private void traffic(
      PeerIdentity identity, Message message, BiConsumer<PeerIdentity, Message> relay) {
    switch (message.type()) {
      case OPENFLOW -> {
        if (context.checkOpenFlow(identity, message)) {
          switches.received(identity, message);
        }
      }
      case NETCONF, OPFLEX, OFCONFIG, OTHER -> {
        if (switches.checkOwner(identity, message)) {
          relay.accept(identity, message);
        }
      }
      case HEARTBEAT -> {}
      default -> {
        if (Payloads.isSwitchDown(message)) {
          switches.reportedDown(identity, message);
        } else {
          context.report(
              IncidentKinds.UNEXPECTED_MESSAGE, identity, message, "the core has no use for it");
        }
      }
    }
  }

  private void welcome(
      PeerIdentity identity, Message first, BiConsumer<PeerIdentity, Message> relay)
      throws MalformedMessageException {
    if (peers.size() == MAX_SHIMS) {
      context.report(
          IncidentKinds.LIMIT_REACHED,
          identity,
          first,
          "there are " + MAX_SHIMS + " shims already");
    } else if (first.type() == MessageType.HELLO) {
      greetedBy(identity, otherProtocols(first));
    } else {
      add(identity);
      context.transport().send(identity, HELLO);
      traffic(identity, first, relay);
    }
  }

  private void hello(PeerIdentity identity, Shim shim, Message hello)
      throws MalformedMessageException {
    List<Protocol> protocols = otherProtocols(hello);
    if (shim.owesAnswer || !hello.module().equals(ModuleId.NONE)) {
      shim.protocols = protocols;
      answered(shim);
    } else {
      // ZeroMQ reports no disconnection when a new connection takes over an identity.
      disconnect(identity, "it started afresh");
      greetedBy(identity, protocols);
    }
  }

  private void greetedBy(PeerIdentity identity, List<Protocol> protocols) {
    Shim shim = add(identity);
    shim.protocols = protocols;
    shim.reminder.close();
    context.transport().send(identity, HELLO);
  }

  private static List<Protocol> otherProtocols(Message hello) throws MalformedMessageException {
    return Payloads.protocols(hello).stream()
        .filter(protocol -> !protocol.isCarriedBy(MessageType.OPENFLOW))
        .limit(MAX_PROTOCOLS)
        .toList();
  }

  private Shim add(PeerIdentity identity) {
    Shim shim = new Shim();
    peers.put(identity, shim);
    LOG.info("Shim {} connected", identity);
    remindLater(identity, shim);
    return shim;
  }

  /** Legacy shims ignore a HELLO while they have no switch. */
  private void remindLater(PeerIdentity identity, Shim shim) {
    Runnable remind =
        () -> {
          context.transport().send(identity, HELLO);
          remindLater(identity, shim);
        };
    shim.reminder = context.timers().schedule(HELLO_INTERVAL, remind);
  }

  private static void answered(Shim shim) {
    shim.owesAnswer = false;
    shim.reminder.close();
  }

  void disconnect(PeerIdentity identity, String cause) {
    Shim shim = peers.remove(identity);
    if (shim != null) {
      shim.reminder.close();
      LOG.info("Shim {} disconnected: {}", identity, cause);
      switches.disconnectAll(identity);
    }
  }

  /** What the core offers to backends. */
  Set<Protocol> supported() {
    Set<Protocol> supported = new LinkedHashSet<>(OPENFLOW);
    peers.values().forEach(shim -> supported.addAll(shim.protocols));
    return supported;
  }

  List<PeerIdentity> speaking(MessageType type) {
    return peers.entrySet().stream()
        .filter(
            shim ->
                shim.getValue().protocols.stream().anyMatch(protocol -> protocol.isCarriedBy(type)))
        .map(Map.Entry::getKey)
        .toList();
  }
}
