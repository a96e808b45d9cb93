package org.netengine.caos;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.netengine.caos.vswitch.ConnectionSettings;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.testing.Bridge;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenFlowSocket;
import org.netengine.testing.OpenVSwitch;

/** A controller's connection to a bridge of Open vSwitch, driven from the test's thread. */
final class OvsConnection implements AutoCloseable {
  static final int PORTS = 4;

  /** No engine and no test uses it. */
  private static final int OWN_XID = 0x7FFF0000;

  final Bridge bridge;
  final Version version;
  private final OpenFlowSocket socket;
  private final List<byte[]> inbox = new ArrayList<>();
  private final long[] framesRead = new long[PORTS + 1];
  private long injected;

  OvsConnection(OpenVSwitch ovs, Version version) {
    this.version = version;
    bridge = ovs.addBridge(1, PORTS, "OpenFlow" + version.toString().replace(".", ""));
    try {
      socket = new OpenFlowSocket(bridge);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    send(Header.message(version, Kind.HELLO, 0));
    // Without this, a connection to the management socket gets no events.
    send(new ConnectionSettings().configCommand(version));
  }

  /** An Open vSwitch without its datapath's cache, which would lag behind a barrier. */
  static OpenVSwitch startSwitch() {
    OpenVSwitch ovs = OpenVSwitch.start();
    ovs.vsctl("set", "Open_vSwitch", ".", "other_config:flow-limit=0");
    return ovs;
  }

  void send(byte[] message) {
    try {
      socket.send(message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a request, and keeps what comes before its reply for {@link #receive}. */
  byte[] ask(byte[] request) {
    send(Header.withXid(request, OWN_XID));
    try {
      while (true) {
        byte[] message = socket.read();
        if (Header.xid(message) == OWN_XID) {
          return message;
        }
        inbox.add(message);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** All that the switch has to say. It sends events in the turn after the one that made them. */
  List<byte[]> receive() {
    ask(Header.message(version, Kind.BARRIER_REQUEST, 0));
    ask(Header.message(version, Kind.BARRIER_REQUEST, 0));
    List<byte[]> messages = List.copyOf(inbox);
    inbox.clear();
    return messages;
  }

  /** Returns once the switch has taken the frame from the wire. */
  void inject(int port, byte[] frame) {
    bridge.wire(port).write(frame);
    injected++;
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(1))
        .atMost(Duration.ofMinutes(1))
        .until(() -> LongStream.of(countsOfPorts(0)).sum() >= injected);
  }

  /** The frames that have left since the last call. */
  List<Egress> collect() {
    long[] sent = countsOfPorts(1);
    List<Egress> frames = new ArrayList<>();
    for (int port = 1; port <= PORTS; port++) {
      for (; framesRead[port] < sent[port]; framesRead[port]++) {
        frames.add(Egress.of(port, bridge.wire(port).read()));
      }
    }
    return frames;
  }

  /** By port, the packets received (counter 0) or sent (counter 1). */
  private long[] countsOfPorts(int counter) {
    boolean old = version == Version.OF_10;
    byte[] request =
        Multipart.request(version, Multipart.PORT_STATS, 0)
            .port(version, Port.ANY)
            .pad(old ? 6 : 4)
            .finish();
    long[] counts = new long[PORTS + 1];
    for (Reader in = Multipart.body(ask(request)); in.hasMore(); ) {
      Reader entry =
          version == Version.OF_14 ? in.part(in.u16() - 2).skip(2) : in.part(old ? 104 : 112);
      int port = entry.port(version);
      long count =
          entry.skip(version == Version.OF_14 ? 8 : old ? 6 : 4).skip(counter * Long.BYTES).u64();
      if (Port.isPhysical(port)) {
        counts[port] = count;
      }
    }
    return counts;
  }

  @Override
  public void close() throws IOException {
    socket.close();
    bridge.close();
  }
}
