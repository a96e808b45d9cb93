package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.netengine.api.network.SwitchLink;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.netip.DatapathId;

/** An emulated switch with four ports, attached straight to the engine. */
final class TestSwitch implements EmulatedSwitch.Wiring {
  /** A frame that left. */
  record Sent(int port, Packet packet) {}

  final DatapathId id;
  final Version version;
  final EmulatedSwitch device;
  final List<Sent> sent = new ArrayList<>();
  final List<byte[]> commands = new ArrayList<>();
  final List<byte[]> errors = new ArrayList<>();
  int packetIns;
  Consumer<byte[]> afterCommand = command -> {};

  /** The error with which the switch refuses a command, or null if it takes it. */
  Function<byte[], ErrorCode> refusal = command -> null;

  /** Whether a message of the switch's gets to the engine. */
  Predicate<byte[]> relayed = message -> true;

  private final Testbed bed;
  private Link link;

  TestSwitch(Testbed bed, long id, Version version) {
    this.bed = bed;
    this.id = new DatapathId(id);
    this.version = version;
    device = new EmulatedSwitch(id, version, 4, this, bed.loop::now);
  }

  void connect() {
    link = new Link();
    bed.engine.switchConnected(link);
    bed.loop.drain();
  }

  void disconnect() {
    Link gone = link;
    link = null;
    bed.engine.switchDisconnected(gone);
    bed.loop.drain();
  }

  List<Rule> rules() {
    return device.pipeline().select(RuleFilter.EVERYTHING);
  }

  /** All but the table-miss rule. */
  List<String> ruleTexts() {
    return rules().stream()
        .filter(rule -> !rule.isTableMiss())
        .map(rule -> rule.match() + " -> " + rule.instructions())
        .toList();
  }

  List<byte[]> commands(Kind kind) {
    return commands.stream().filter(message -> Kind.of(message) == kind).toList();
  }

  /** Injects a packet, and returns what has left once the engine is idle. */
  List<Sent> send(Packet packet) {
    sent.clear();
    device.fromPort(packet.inPort(), packet.bytes());
    bed.loop.drain();
    return List.copyOf(sent);
  }

  /** The ports that a packet leaves from. */
  List<Integer> ports(Packet packet) {
    return send(packet).stream().map(Sent::port).sorted().toList();
  }

  /** As {@link #ports}, for a packet that the switch must handle without the engine. */
  List<Integer> portsInSwitch(Packet packet) {
    int before = packetIns;
    List<Integer> ports = ports(packet);
    assertThat(packetIns).as("PACKET_INs, with the rules %s", ruleTexts()).isEqualTo(before);
    return ports;
  }

  List<Integer> sentPorts() {
    return sent.stream().map(Sent::port).toList();
  }

  @Override
  public void toController(byte[] message) {
    packetIns += Kind.of(message) == Kind.PACKET_IN ? 1 : 0;
    if (Kind.of(message) == Kind.ERROR) {
      errors.add(message);
    }
    Link current = link;
    bed.loop.post(
        () -> {
          if (current != null && current == link && relayed.test(message)) {
            bed.engine.fromSwitch(current, message);
          }
        });
  }

  @Override
  public void toPort(int port, byte[] frame) {
    sent.add(new Sent(port, new Packet(frame, port)));
  }

  private final class Link implements SwitchLink {
    @Override
    public DatapathId id() {
      return id;
    }

    @Override
    public Version version() {
      return version;
    }

    @Override
    public byte[] features() {
      return device.features(0);
    }

    @Override
    public String shim() {
      return "shim";
    }

    @Override
    public void send(byte[] openFlow) {
      if (this == link) {
        commands.add(openFlow);
        bed.loop.post(
            () -> {
              ErrorCode error = refusal.apply(openFlow);
              if (error == null) {
                device.fromController(openFlow);
              } else {
                toController(error.answering(openFlow));
              }
              afterCommand.accept(openFlow);
            });
      }
    }
  }
}
