package org.netengine.caos.link;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.netengine.api.network.SwitchLink;
import org.netengine.composition.eval.PortStates;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatus;

/** The ports of one switch, as it last described them. */
public final class Ports implements PortStates {
  /** Open vSwitch, like OpenFlow 1.0, numbers its ports below this. */
  private static final int NARROW_NUMBERS = 0xFF00;

  private final SwitchChannel channel;
  private final IntConsumer changed;
  private final Map<Integer, OFPortDesc> ports = new LinkedHashMap<>();
  private boolean known;

  /** {@code changed} hears of each port that comes, goes or changes. */
  public Ports(SwitchChannel channel, IntConsumer changed) {
    this.channel = channel;
    this.changed = changed;
  }

  /** Starts afresh on a new connection, and runs the task when the ports are known. */
  public void discover(SwitchLink link, Runnable whenKnown) {
    ports.clear();
    known = false;
    if (link.version() != Version.OF_10) {
      refresh(port -> {}, whenKnown);
      return;
    }
    try {
      read(link.features(), port -> {});
    } catch (OpenFlowException e) {
      channel.report("bad_switch_message", () -> "unreadable features: " + e.getMessage());
    }
    known = true;
    whenKnown.run();
  }

  /** Starts afresh from a PORT_STATUS for each port, which another engine has passed on. */
  public void adopt(List<byte[]> described) {
    ports.clear();
    described.forEach(this::update);
    known = true;
  }

  /** Asks the switch again. It does not report a change that this connection made. */
  public void refresh(Consumer<OFPortDesc> eachChanged, Runnable whenKnown) {
    Version version = channel.version();
    byte[] request =
        version == Version.OF_10
            ? Header.message(version, Kind.FEATURES_REQUEST, 0)
            : Multipart.request(version, Multipart.PORT_DESCRIPTION, 0).finish();
    channel.gather(
        request,
        reply -> read(reply, eachChanged),
        whole -> {
          known = channel.isConnected();
          whenKnown.run();
        });
  }

  private void read(byte[] reply, Consumer<OFPortDesc> eachChanged) {
    List<OFPortDesc> described =
        Kind.of(reply) == Kind.FEATURES_REPLY
            ? Loxi.decode(reply, OFFeaturesReply.class).getPorts()
            : Loxi.decode(reply, OFPortDescStatsReply.class).getEntries();
    for (OFPortDesc port : described) {
      if (update(port, false)) {
        eachChanged.accept(port);
      }
    }
  }

  /** The PORT_STATUS in which the switch would describe a port. */
  public byte[] status(OFPortDesc port, OFPortReason reason) {
    return Loxi.encode(
        Loxi.factory(channel.version())
            .buildPortStatus()
            .setXid(0)
            .setReason(reason)
            .setDesc(port)
            .build());
  }

  /** Takes in a PORT_STATUS. */
  public void update(byte[] message) {
    OFPortStatus status = Loxi.decode(message, OFPortStatus.class);
    update(status.getDesc(), status.getReason() == OFPortReason.DELETE);
  }

  private boolean update(OFPortDesc port, boolean deleted) {
    int number = port.getPortNo().getPortNumber();
    OFPortDesc before = deleted ? ports.remove(number) : ports.put(number, port);
    boolean differs = deleted || !port.equals(before);
    if (differs) {
      changed.accept(number);
    }
    return differs;
  }

  /**
   * Refuses an output to a port that the switch cannot have. One whose port numbers are all narrow
   * is taken to have no others.
   */
  public void requireOutputs(List<Action> actions) {
    for (Action action : actions) {
      if (action instanceof Action.Output output
          && isWide(output.port())
          && !ports.isEmpty()
          && ports.keySet().stream().noneMatch(Ports::isWide)) {
        throw ErrorCode.BAD_OUT_PORT.because(
            "the switch cannot have a port " + Port.name(output.port()));
      }
    }
  }

  private static boolean isWide(int port) {
    return Port.isPhysical(port) && Integer.compareUnsigned(port, NARROW_NUMBERS) >= 0;
  }

  public boolean exists(int number) {
    return ports.containsKey(number);
  }

  /**
   * The ports that {@link Port#FLOOD} or {@link Port#ALL} stands for, the ingress port included.
   */
  public List<Integer> reachedBy(int flood) {
    return ports.keySet().stream().filter(port -> flood == Port.ALL || floods(port)).toList();
  }

  /** False until the switch has answered, or failed to. */
  public boolean areKnown() {
    return known;
  }

  public List<OFPortDesc> all() {
    return List.copyOf(ports.values());
  }

  @Override
  public boolean isLive(int number) {
    OFPortDesc port = ports.get(number);
    return port != null
        && !port.getConfig().contains(OFPortConfig.PORT_DOWN)
        && !port.getState().contains(OFPortState.LINK_DOWN);
  }

  @Override
  public boolean floods(int number) {
    OFPortDesc port = ports.get(number);
    return port == null || !port.getConfig().contains(OFPortConfig.NO_FLOOD);
  }
}
