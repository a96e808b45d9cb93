package org.netengine.emulator;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Counted;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.types.DatapathId;
import org.projectfloodlight.openflow.types.OFPort;

/**
 * An OpenFlow switch with no I/O and no thread of its own. Messages and frames are handed in, and
 * come out through callbacks. It has flow tables, groups and counters, and no buffers or meters.
 */
public final class EmulatedSwitch {
  /** Where the switch's output goes. */
  public interface Wiring {
    void toController(byte[] message);

    void toPort(int port, byte[] frame);
  }

  private final long datapathId;
  private final Version version;
  private final int portCount;
  private final Wiring wiring;
  private final LongSupplier clock;
  private final Set<Integer> downPorts = new HashSet<>();
  private final Pipeline pipeline;

  /** The ports count from 1. The clock gives nanoseconds. */
  public EmulatedSwitch(
      long datapathId, Version version, int portCount, Wiring wiring, LongSupplier clock) {
    this.datapathId = datapathId;
    this.version = version;
    this.portCount = portCount;
    this.wiring = wiring;
    this.clock = clock;
    pipeline = new Pipeline(new Reports(), Integer.MAX_VALUE);
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  /** Takes one message from the controller. */
  public void fromController(byte[] message) {
    int xid = Header.xid(message);
    try {
      switch (Kind.of(message)) {
        case HELLO, ECHO_REPLY, SET_CONFIG, SET_ASYNC, METER_MOD -> {}
        case ECHO_REQUEST ->
            wiring.toController(
                Header.message(version, Kind.ECHO_REPLY, xid, Header.body(message)));
        case BARRIER_REQUEST ->
            wiring.toController(Header.message(version, Kind.BARRIER_REPLY, xid));
        case FEATURES_REQUEST -> wiring.toController(features(xid));
        case FLOW_MOD -> pipeline.apply(FlowMod.decode(message), version, clock.getAsLong());
        case GROUP_MOD -> pipeline.apply(GroupMod.decode(message), clock.getAsLong());
        case MULTIPART_REQUEST -> statistics(message).forEach(wiring::toController);
        case PACKET_OUT -> {
          PacketOut command = PacketOut.decode(message);
          Packet packet = new Packet(command.frame(), command.inPort());
          emit(packet, pipeline.execute(command.actions(), trace(packet), new Counting(packet)));
        }
        default -> throw ErrorCode.BAD_TYPE.because("not emulated");
      }
    } catch (OpenFlowException e) {
      wiring.toController(e.code().answering(message));
    }
  }

  /** Takes one frame from a port. */
  public void fromPort(int port, byte[] frame) {
    Packet packet = new Packet(frame, port);
    emit(packet, pipeline.process(trace(packet), new Counting(packet)));
  }

  /** Takes a port's link up or down, and tells the controller. */
  public void setLink(int port, boolean up) {
    if (up ? downPorts.remove(port) : downPorts.add(port)) {
      wiring.toController(
          Loxi.encode(
              Loxi.factory(version)
                  .buildPortStatus()
                  .setReason(OFPortReason.MODIFY)
                  .setDesc(describe(port))
                  .build()));
    }
  }

  /** Removes the rules whose time is up. */
  public void expireRules() {
    long now = clock.getAsLong();
    pipeline.expire(now, now);
  }

  public byte[] features(int xid) {
    OFFeaturesReply.Builder features =
        Loxi.factory(version)
            .buildFeaturesReply()
            .setXid(Integer.toUnsignedLong(xid))
            .setDatapathId(DatapathId.of(datapathId))
            .setNTables((short) 254);
    return Loxi.encode((version == Version.OF_10 ? features.setPorts(ports()) : features).build());
  }

  private List<OFPortDesc> ports() {
    return IntStream.rangeClosed(1, portCount).mapToObj(this::describe).toList();
  }

  private OFPortDesc describe(int port) {
    return Loxi.factory(version)
        .buildPortDesc()
        .setPortNo(OFPort.of(port))
        .setName("port" + port)
        .setState(downPorts.contains(port) ? Set.of(OFPortState.LINK_DOWN) : Set.of())
        .build();
  }

  private List<byte[]> statistics(byte[] request) {
    if (Multipart.type(request) == Multipart.PORT_DESCRIPTION) {
      long xid = Integer.toUnsignedLong(Header.xid(request));
      return List.of(
          Loxi.encode(
              Loxi.factory(version)
                  .buildPortDescStatsReply()
                  .setXid(xid)
                  .setEntries(ports())
                  .build()));
    }
    if (Multipart.type(request) != Multipart.FLOW) {
      throw ErrorCode.BAD_MULTIPART.because("not emulated");
    }
    List<Rule> rules = pipeline.select(FlowStats.filterOf(request));
    return Multipart.replies(
        request,
        rules.stream().map(it -> FlowStats.encode(version, it, clock.getAsLong())).toList());
  }

  private static TracedPacket trace(Packet packet) {
    return TracedPacket.of(packet, Trace.NONE);
  }

  private void emit(Packet packet, Outcome outcome) {
    for (Copy copy : outcome.copies()) {
      if (!packet.expiresIn(copy.rewrite())) {
        byte[] frame = packet.rewritten(copy.rewrite()).bytes();
        IntStream.rangeClosed(1, portCount)
            .filter(
                port -> reaches(copy.port(), port, packet.inPort()) && !downPorts.contains(port))
            .forEach(port -> wiring.toPort(port, frame));
      }
    }
    Outcome.Punt punt = outcome.punt();
    // Since OpenFlow 1.3, a packet that matches no rule at all is dropped.
    if (punt != null && (version == Version.OF_10 || punt.rule() != null || !punt.miss())) {
      wiring.toController(PacketIn.of(packet).after(punt).encode(version, 0));
    }
  }

  private static boolean reaches(int output, int port, int ingress) {
    return port == ingress ? output == Port.IN_PORT : output == port || Port.isFlood(output);
  }

  private final class Counting implements Surroundings {
    private final int length;

    Counting(Packet packet) {
      length = packet.bytes().length;
    }

    @Override
    public boolean isLive(int port) {
      return !downPorts.contains(port);
    }

    @Override
    public void lookedUp(FlowTable table, TracedPacket packet, @Nullable Rule found) {
      if (found != null) {
        passed(found);
      }
    }

    @Override
    public void passed(Counted counter) {
      counter.count(1, length, clock.getAsLong());
    }
  }

  private final class Reports implements Pipeline.Listener {
    @Override
    public void removed(Rule rule, FlowRemoved.Reason reason) {
      if ((rule.flags() & FlowMod.SEND_FLOW_REMOVED) != 0) {
        wiring.toController(FlowRemoved.encode(version, rule, reason, clock.getAsLong()));
      }
    }
  }
}
