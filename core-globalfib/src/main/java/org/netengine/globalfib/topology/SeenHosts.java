package org.netengine.globalfib.topology;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FieldText;

/**
 * The hosts whose packets have come to the engine. Once it has rules, a host may be silent for
 * good, so one is forgotten only with its port, or to make room.
 */
final class SeenHosts {
  static final int MAX_ON_A_PORT = 1024;
  private static final int MAX_IN_ALL = 65_536;

  /** A host keeps its place for so long after its last packet, so a flood of addresses is cheap. */
  private static final long TENURE = Duration.ofMinutes(5).toNanos();

  private static final long MULTICAST = 1L << 40;

  private static final class Entry {
    Host host;
    long heardAt;

    Entry(Host host) {
      this.host = host;
    }
  }

  private final Map<Long, Entry> byMac = new LinkedHashMap<>();
  private final Map<Integer, Entry> byAddress = new HashMap<>();

  /** On each port, the host heard longest ago comes first. */
  private final Map<SwitchPort, Map<Long, Entry>> byPort = new HashMap<>();

  /** Learns from a packet that came in on an edge port, and says whether that is news. */
  boolean learn(SwitchPort port, PacketInView packet, long now) {
    Long mac = packet.source();
    int type = packet.type();
    if (mac == 0 || (mac & MULTICAST) != 0 || type == EtherType.LLDP || type == EtherType.BDDP) {
      return false;
    }
    Map<Long, Entry> neighbours = on(port);
    Entry entry = neighbours.get(mac);
    boolean news = entry == null;
    if (entry == null) {
      if (!makeRoom(neighbours, now)) {
        return false;
      }
      entry = place(mac, port);
      neighbours.put(mac, entry);
    }
    entry.heardAt = now;
    boolean addressed = learnAddress(entry, packet);
    return news || addressed;
  }

  private boolean makeRoom(Map<Long, Entry> neighbours, long now) {
    if (neighbours.size() < MAX_ON_A_PORT && byMac.size() < MAX_IN_ALL) {
      return true;
    }
    Entry oldest = neighbours.isEmpty() ? null : neighbours.values().iterator().next();
    if (oldest == null || now - oldest.heardAt < TENURE) {
      return false;
    }
    forget(oldest);
    return true;
  }

  private Entry place(long mac, SwitchPort port) {
    Entry entry = byMac.get(mac);
    if (entry == null) {
      entry =
          new Entry(
              new Host(FieldText.format(Field.ETH_SRC, 0, mac), mac, OptionalInt.empty(), port));
      byMac.put(mac, entry);
    } else {
      leavePort(entry.host);
      entry.host = new Host(entry.host.name(), mac, entry.host.ipv4(), port);
    }
    return entry;
  }

  /** ARP has the last word. The source of an IP packet may be a router's client. */
  private boolean learnAddress(Entry entry, PacketInView packet) {
    int tag = EtherType.isVlan(packet.type()) && packet.holds(18) ? 4 : 0;
    long type = packet.field(12 + tag, 2);
    boolean arp = type == EtherType.ARP;
    int at = tag + (arp ? 28 : 26);
    if (!(arp || (type == EtherType.IPV4 && entry.host.ipv4().isEmpty()))
        || !packet.holds(at + 4)) {
      return false;
    }
    int address = (int) packet.field(at, 4);
    Entry holder = byAddress.get(address);
    if (address == 0 || entry.equals(holder) || (holder != null && !arp)) {
      return false;
    }
    if (holder != null) {
      setAddress(holder, OptionalInt.empty());
    }
    setAddress(entry, OptionalInt.of(address));
    return true;
  }

  private void setAddress(Entry entry, OptionalInt address) {
    Host host = entry.host;
    host.ipv4().ifPresent(byAddress::remove);
    address.ifPresent(it -> byAddress.put(it, entry));
    entry.host = new Host(host.name(), host.mac(), address, host.port());
  }

  private void leavePort(Host host) {
    Objects.requireNonNull(byPort.get(host.port())).remove(host.mac());
  }

  private void forget(Entry entry) {
    leavePort(entry.host);
    byMac.remove(entry.host.mac());
    entry.host.ipv4().ifPresent(byAddress::remove);
  }

  /** Takes a host that another engine has learnt. */
  void adopt(Host host, long now) {
    forget(host.mac());
    Entry entry = place(host.mac(), host.port());
    entry.heardAt = now;
    on(host.port()).put(host.mac(), entry);
    if (host.ipv4().isPresent() && !byAddress.containsKey(host.ipv4().getAsInt())) {
      setAddress(entry, host.ipv4());
    }
  }

  private Map<Long, Entry> on(SwitchPort port) {
    return byPort.computeIfAbsent(port, unused -> new LinkedHashMap<>(4, 0.75f, true));
  }

  void forget(long mac) {
    Optional.ofNullable(byMac.get(mac)).ifPresent(this::forget);
  }

  void forgetAllOn(SwitchPort port) {
    List.copyOf(byPort.getOrDefault(port, Map.of()).values()).forEach(this::forget);
    byPort.remove(port);
  }

  List<Host> all() {
    return byMac.values().stream().map(entry -> entry.host).toList();
  }
}
