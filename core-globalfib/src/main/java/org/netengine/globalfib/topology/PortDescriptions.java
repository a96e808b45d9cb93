package org.netengine.globalfib.topology;

import java.util.List;
import org.netengine.api.topology.Switch;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortDescPropEthernet;
import org.projectfloodlight.openflow.protocol.OFPortDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortState;

/** What switches say of their ports. */
final class PortDescriptions {
  private static final long MEGABIT = 1_000_000;

  /** OpenFlow 1.0 gives a speed only as one of the lowest seven bits of a port's features. */
  private static final long[] MEGABITS_BY_FEATURE = {10, 10, 100, 100, 1000, 1000, 10_000};

  private PortDescriptions() {}

  /**
   * The ports in a FEATURES_REPLY of OpenFlow 1.0, or in a later version's description.
   *
   * @throws OpenFlowException if it cannot be read
   */
  static List<OFPortDesc> in(byte[] reply) {
    return Kind.of(reply) == Kind.FEATURES_REPLY
        ? Loxi.decode(reply, OFFeaturesReply.class).getPorts()
        : Loxi.decode(reply, OFPortDescStatsReply.class).getEntries();
  }

  static Switch.PortState state(OFPortDesc port) {
    boolean down =
        port.getConfig().contains(OFPortConfig.PORT_DOWN)
            || port.getState().contains(OFPortState.LINK_DOWN);
    return new Switch.PortState(!down, bitsPerSecond(port));
  }

  private static long bitsPerSecond(OFPortDesc port) {
    return switch (port.getVersion()) {
      case OF_10 ->
          port.getCurr().stream()
              .filter(feature -> feature.ordinal() < MEGABITS_BY_FEATURE.length)
              .mapToLong(feature -> MEGABIT * MEGABITS_BY_FEATURE[feature.ordinal()])
              .max()
              .orElse(0);
      case OF_13 -> 1000 * port.getCurrSpeed();
      default ->
          port.getProperties().stream()
              .filter(OFPortDescPropEthernet.class::isInstance)
              .mapToLong(ethernet -> 1000 * ((OFPortDescPropEthernet) ethernet).getCurrSpeed())
              .max()
              .orElse(0);
    };
  }
}
