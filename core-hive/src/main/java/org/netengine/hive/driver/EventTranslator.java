package org.netengine.hive.driver;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.netengine.api.hive.Event;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Multipart;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.DatapathId;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatus;

/** Turns what one switch sends, and what the topology says of it, into events. */
final class EventTranslator {
  private static final int MAX_PARTS = HandlerRegistry.MAX_BYTES / Header.MAX_MESSAGE;
  private static final int MAX_REPLIES = 16;

  private final DatapathId datapath;

  /** The replies that more parts will follow, by XID. */
  private final Map<Integer, List<byte[]>> replies = new LinkedHashMap<>();

  private Event.@Nullable Neighbours neighbours;

  EventTranslator(DatapathId datapath) {
    this.datapath = datapath;
  }

  /**
   * The event, if the message completes one.
   *
   * @throws IllegalArgumentException if a reply is too long
   */
  Optional<Record> of(byte[] openFlow, long now) {
    Kind kind = Kind.of(openFlow);
    if (kind == Kind.PACKET_IN) {
      return Optional.of(new Event.PacketArrived(datapath, now, openFlow));
    }
    if (kind == Kind.MULTIPART_REPLY && Multipart.type(openFlow) == Multipart.FLOW) {
      return counted(openFlow, now);
    }
    if (kind == Kind.PORT_STATUS) {
      OFPortStatus status = Loxi.decode(openFlow, OFPortStatus.class);
      if (isDown(status)) {
        return Optional.of(
            new Event.PortDown(datapath, status.getDesc().getPortNo().getPortNumber()));
      }
    }
    return Optional.of(new Event.Received(datapath, openFlow));
  }

  private static boolean isDown(OFPortStatus status) {
    OFPortDesc port = status.getDesc();
    return status.getReason() == OFPortReason.DELETE
        || port.getConfig().contains(OFPortConfig.PORT_DOWN)
        || port.getState().contains(OFPortState.LINK_DOWN);
  }

  private Optional<Record> counted(byte[] part, long now) {
    List<byte[]> parts = replies.computeIfAbsent(Header.xid(part), unused -> new ArrayList<>());
    if (parts.size() <= MAX_PARTS) {
      parts.add(part);
    }
    if (Header.hasMoreParts(part)) {
      if (replies.size() > MAX_REPLIES) {
        replies.remove(replies.keySet().iterator().next());
      }
      return Optional.empty();
    }
    replies.remove(Header.xid(part));
    if (parts.size() > MAX_PARTS) {
      throw new IllegalArgumentException(
          "its flow statistics have over " + MAX_PARTS + " parts: ask for fewer rules");
    }
    return Optional.of(new Event.FlowsCounted(datapath, now, parts));
  }

  /** The switch's neighbours, if they are not what they were. */
  Optional<Event.Neighbours> changeIn(Topology topology) {
    Map<Integer, DatapathId> switches = new TreeMap<>();
    for (int port :
        topology.switchWith(datapath).map(known -> known.ports().keySet()).orElse(Set.of())) {
      topology
          .linkFrom(new SwitchPort(datapath, port))
          .filter(Link::up)
          .ifPresent(link -> switches.put(port, link.to().datapath()));
    }
    Map<Long, Integer> hosts = new TreeMap<>();
    for (Host host : topology.hosts()) {
      if (host.port().datapath().equals(datapath)) {
        hosts.put(host.mac(), host.port().port());
      }
    }
    Event.Neighbours current = new Event.Neighbours(datapath, switches, hosts);
    boolean same = current.equals(neighbours);
    neighbours = current;
    return same ? Optional.empty() : Optional.of(current);
  }
}
