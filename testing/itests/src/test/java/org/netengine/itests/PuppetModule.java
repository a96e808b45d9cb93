package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.projectfloodlight.openflow.protocol.OFBarrierReply;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** A module for one switch, which sends what the test tells it to and keeps what it gets. */
final class PuppetModule implements App, AutoCloseable {
  private final List<OFMessage> messages = new CopyOnWriteArrayList<>();
  private final List<Packet> packets = new CopyOnWriteArrayList<>();
  private final long datapath;
  private final RunningApp running;
  private volatile Switch sw;
  private int lastXid;

  PuppetModule(RunningEngine engine, String name, long datapath) {
    this.datapath = datapath;
    running = RunningApp.start(new CoreAddress("127.0.0.1", engine.corePort()), name, this);
  }

  @Override
  public void switchUp(Switch connected) {
    if (connected.id().equals(new DatapathId(datapath))) {
      sw = connected;
    }
  }

  @Override
  public void packetIn(Switch from, PacketIn event) {
    packets.add(event.packet());
  }

  @Override
  public void received(Switch from, byte[] openFlow) {
    messages.add(Loxi.decode(openFlow, OFMessage.class));
  }

  Version version() {
    return eventually().until(() -> sw, Objects::nonNull).version();
  }

  void send(FlowMod command) {
    send(command.encode(version(), 0));
  }

  /** Sends a command, and waits until it has taken effect. */
  void send(byte[] command) {
    sw.send(command);
    ask(Header.message(version(), Kind.BARRIER_REQUEST, 0), OFBarrierReply.class);
    assertThat(received(OFErrorMsg.class)).isEmpty();
  }

  <T extends OFMessage> T ask(byte[] request, Class<T> replyType) {
    int xid = ++lastXid;
    sw.send(Header.withXid(request, xid));
    return eventually()
        .until(
            () -> received(replyType).stream().filter(reply -> reply.getXid() == xid).findAny(),
            Optional::isPresent)
        .orElseThrow();
  }

  List<OFFlowStatsEntry> flowStatistics() {
    return ask(FlowStats.request(version(), Match.ALL, 0), OFFlowStatsReply.class).getEntries();
  }

  <T> List<T> received(Class<T> type) {
    return messages.stream().filter(type::isInstance).map(type::cast).toList();
  }

  /** The packets that it was asked about. It abstains on all. */
  List<Packet> packets() {
    return packets;
  }

  @Override
  public void close() {
    running.close();
  }
}
