package org.netengine.caos;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.netengine.api.network.SwitchLink;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.link.SwitchError;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;

/**
 * A scripted controller on a bridge of Open vSwitch: on its own, or as the first module of an
 * engine. A test that passes in every {@link Setup} has its right values from the switch.
 */
final class OvsBed implements AutoCloseable {
  enum Setup {
    /** No engine. */
    BARE,
    DIRECT,
    /** Composed with a second module, with standing rules. */
    STANDING,
    /** Likewise with none, so that the engine handles a flow's first packet. */
    CACHED;

    boolean isComposed() {
      return this == STANDING || this == CACHED;
    }
  }

  static final String IDLE = "<Module id='next' proactive='true'/>";

  final OvsConnection connection;
  final Version version;

  /** These are null with no engine. */
  final Testbed bed;

  final TestModule module;
  final TestModule next;

  /** What the controller sends in answer to a PACKET_IN. */
  Function<PacketIn, List<byte[]>> handler = event -> List.of();

  /** How many PACKET_INs the switch has sent. */
  int packetIns;

  private final List<byte[]> received = new ArrayList<>();
  private final Link link;
  private boolean sentMore;

  OvsBed(OpenVSwitch ovs, Setup setup, Version version) {
    this.version = version;
    connection = new OvsConnection(ovs, version);
    link = new Link(connection.ask(Header.message(version, Kind.FEATURES_REQUEST, 0)));
    if (setup == Setup.BARE) {
      bed = null;
      module = null;
      next = null;
      return;
    }
    bed = new Testbed(version, Limits.of(1000, setup == Setup.CACHED ? 0 : 1000, 1000));
    load(setup);
    module = bed.attach("m", (self, event) -> handler.apply(event).forEach(self::send));
    module.tap = received::add;
    next = bed.attach("next");
    bed.engine.switchConnected(link);
    settle();
    received.clear();
  }

  /** Swaps the specification for one that leads to this mode. */
  void load(Setup setup) {
    bed.load(
        setup == Setup.DIRECT ? Testbed.sequence("m") : Testbed.sequence("m", "next"), "m", IDLE);
    if (module != null) {
      settle();
    }
  }

  /** Sends messages one after another, and only then lets the answers come. */
  void send(byte[]... messages) {
    for (byte[] message : messages) {
      if (module == null) {
        connection.send(message);
      } else {
        module.send(message);
      }
    }
    settle();
  }

  void send(FlowMod... commands) {
    send(Stream.of(commands).map(it -> it.encode(version, 0)).toArray(byte[][]::new));
  }

  /** Adds a rule, whose match is written as for {@code ovs-ofctl}. */
  void rule(String match, int priority, Action... actions) {
    send(FlowMod.add(FlowSyntax.match(match), priority, List.of(actions)));
  }

  /** Carries messages both ways until there are no more. */
  void settle() {
    do {
      if (bed != null) {
        bed.loop.drain();
      }
      sentMore = false;
      for (byte[] message : connection.receive()) {
        sentMore = true;
        packetIns += Kind.of(message) == Kind.PACKET_IN ? 1 : 0;
        if (bed != null) {
          bed.engine.fromSwitch(link, message);
        } else {
          takeBare(message);
        }
      }
    } while (sentMore);
  }

  private void takeBare(byte[] message) {
    received.add(message);
    if (Kind.of(message) == Kind.PACKET_IN) {
      handler.apply(PacketIn.decode(message)).forEach(connection::send);
    }
  }

  /** Lets seconds pass for the engine, and none for the switch. */
  void pass(int seconds) {
    for (int i = 0; i < seconds; i++) {
      bed.loop.advance(Duration.ofSeconds(1));
      settle();
    }
  }

  /** What leaves for a frame that comes in on port 1. */
  List<Egress> frames(byte[] frame) {
    connection.inject(1, frame);
    settle();
    return connection.collect();
  }

  List<Integer> ports(byte[] frame) {
    return frames(frame).stream().map(Egress::port).toList();
  }

  /** Takes what the controller has received of a kind. */
  List<byte[]> take(Kind kind) {
    List<byte[]> taken = received.stream().filter(it -> Kind.of(it) == kind).toList();
    received.removeAll(taken);
    return taken;
  }

  /** Takes its errors, each as {@code type/code}. */
  List<String> errors() {
    return take(Kind.ERROR).stream()
        .map(SwitchError::decode)
        .map(it -> it.type() + "/" + it.code())
        .toList();
  }

  /** Its rules as it reads them. */
  List<FlowStats> rules() {
    send(FlowStats.request(version, Match.ALL, 9));
    return take(Kind.MULTIPART_REPLY).stream()
        .flatMap(part -> FlowStats.decode(part).stream())
        .toList();
  }

  @Override
  public void close() throws IOException {
    connection.close();
  }

  private final class Link implements SwitchLink {
    private final byte[] features;

    Link(byte[] features) {
      this.features = features;
    }

    @Override
    public DatapathId id() {
      return new DatapathId(1);
    }

    @Override
    public Version version() {
      return version;
    }

    @Override
    public byte[] features() {
      return features;
    }

    @Override
    public String shim() {
      return "shim";
    }

    @Override
    public void send(byte[] openFlow) {
      connection.send(openFlow);
    }
  }
}
