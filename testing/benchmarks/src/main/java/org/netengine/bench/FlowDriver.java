package org.netengine.bench;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.RemoteModule;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;

/**
 * Plays sixteen switches and their modules over ZeroMQ. Every packet is a new flow. The module
 * {@code forward} answers with a rule and a PACKET_OUT, and the others only fence.
 */
final class FlowDriver implements ShimListener, AutoCloseable {
  static final int SWITCHES = 16;
  static final int RULE_IDLE_SECONDS = 5;

  private static final Version VERSION = Version.OF_13;
  private static final List<Protocol> OPENFLOW = List.of(Protocol.openFlow(VERSION.wire()));
  private static final List<Action> OUTPUT = List.of(Action.output(2));
  private static final byte[] FRAME =
      Packets.of(
              Match.parse(
                      "eth_dst=02:00:00:00:00:02,eth_type=0x800,ip_proto=17,udp_src=4000,udp_dst=80")
                  .value(),
              new byte[22])
          .bytes();

  private final int firstSwitch;
  private final ShimClient shim;
  private final BackendClient backend;
  private final AtomicLong issued = new AtomicLong();
  private final AtomicLong done = new AtomicLong();
  private final AtomicInteger introductions = new AtomicInteger();
  private final Recorder latencies = new Recorder(2);
  private volatile boolean refilling;

  FlowDriver(CoreAddress core, List<String> modules) throws InterruptedException {
    this(core, modules, 0);
  }

  /**
   * Each engine of a cluster has a driver with an index, and so switches and modules, of its own.
   */
  FlowDriver(CoreAddress core, List<String> modules, int index) throws InterruptedException {
    firstSwitch = 1 + index * SWITCHES;
    shim = new ShimClient(core, "bench", OPENFLOW, this);
    backend = new BackendClient(core, "backend-bench", OPENFLOW, (controller, message) -> {});
    modules.forEach(name -> backend.addModule(name, this::atModule));
    backend.keepToOneEngine();
    shim.start();
    backend.start();
    Bench.await(
        "the modules to meet the switches", () -> introductions.get() >= SWITCHES * modules.size());
  }

  @Override
  public void attached() {
    for (int id = firstSwitch; id < firstSwitch + SWITCHES; id++) {
      shim.switchUp(
          new DatapathId(id),
          Writer.message(VERSION, Kind.FEATURES_REPLY, 0).u64(id).pad(16).finish());
    }
  }

  /** The flow's number is its source address, and the time of sending ends its frame. */
  void issue() {
    long flow = issued.incrementAndGet();
    byte[] frame =
        ByteBuffer.wrap(FRAME.clone())
            .putInt(8, (int) flow)
            .putLong(FRAME.length - 8, System.nanoTime())
            .array();
    shim.send(
        new DatapathId(firstSwitch + flow % SWITCHES),
        PacketIn.of(new Packet(frame, 1)).encode(VERSION, 0));
  }

  private void atModule(RemoteModule module, Message message) {
    Kind kind = message.type() == MessageType.OPENFLOW ? Kind.of(message.payload()) : Kind.UNKNOWN;
    if (kind == Kind.FEATURES_REPLY) {
      introductions.incrementAndGet();
    } else if (kind == Kind.PACKET_IN && module.name().equals("forward")) {
      PacketIn event = PacketIn.decode(message.payload());
      Match pair =
          Match.builder()
              .copy(Field.ETH_SRC, event.packet())
              .copy(Field.ETH_DST, event.packet())
              .build();
      module.send(
          message.nxid(),
          message.datapath(),
          FlowMod.add(pair, 10, OUTPUT).withTimeouts(RULE_IDLE_SECONDS, 0).encode(VERSION, 0));
      module.send(
          message.nxid(), message.datapath(), PacketOut.of(event, OUTPUT).encode(VERSION, 0));
    }
    module.fence(message.nxid());
  }

  @Override
  public void toSwitch(Message message) {
    byte[] command = message.payload();
    switch (Kind.of(command)) {
      case PACKET_OUT -> {
        latencies.recordValue(
            System.nanoTime() - ByteBuffer.wrap(command).getLong(command.length - 8));
        if (refilling) {
          issue();
        }
        done.incrementAndGet();
      }
      case BARRIER_REQUEST ->
          shim.send(
              message.datapath(), Header.message(VERSION, Kind.BARRIER_REPLY, Header.xid(command)));
      case MULTIPART_REQUEST ->
          shim.send(message.datapath(), Multipart.replies(command, List.of()).get(0));
      default -> {}
    }
  }

  /** Keeps this many flows in flight for a while, and returns the nanoseconds that each took. */
  Histogram saturate(int inFlight, Duration time) throws InterruptedException {
    latencies.reset();
    refilling = true;
    IntStream.range(0, inFlight).forEach(unused -> issue());
    Thread.sleep(time.toMillis());
    refilling = false;
    Histogram result = latencies.getIntervalHistogram();
    drain();
    return result;
  }

  void drain() throws InterruptedException {
    Bench.await("every packet to come back", () -> inFlight() == 0);
  }

  long flowsDone() {
    return done.get();
  }

  long inFlight() {
    return issued.get() - done.get();
  }

  @Override
  public void close() {
    shim.close();
    backend.close();
  }
}
