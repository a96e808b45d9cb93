package org.netengine.globalfib.topology;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/**
 * What a switch's owner knows of it. It is stored as a format u8 (1), and lists of the ports, of
 * the links that start at them, and of the hosts.
 */
record SwitchFindings(Map<Integer, Switch.PortState> ports, List<Link> links, List<Host> hosts) {
  private static final int FORMAT = 1;

  byte[] encode() {
    Writer out = new Writer().u8(FORMAT);
    out.list(
        new TreeMap<>(ports).entrySet(),
        it ->
            out.u32(it.getKey()).u8(it.getValue().up() ? 1 : 0).u64(it.getValue().bitsPerSecond()));
    out.list(
        links,
        it ->
            out.u32(it.from().port())
                .u64(it.to().datapath().value())
                .u32(it.to().port())
                .u8(it.up() ? 1 : 0));
    return out.list(
            hosts,
            it -> out.text(it.name()).u64(it.mac()).u32(it.ipv4().orElse(0)).u32(it.port().port()))
        .toBytes();
  }

  static SwitchFindings decode(DatapathId id, byte[] stored) {
    Reader in = Reader.of(stored).skip(1);
    Map<Integer, Switch.PortState> ports = new HashMap<>();
    in.list(it -> ports.put(it.u32(), new Switch.PortState(it.u8() != 0, it.u64())));
    return new SwitchFindings(
        ports,
        in.list(
            it ->
                new Link(
                    new SwitchPort(id, it.u32()),
                    new SwitchPort(new DatapathId(it.u64()), it.u32()),
                    it.u8() != 0)),
        in.list(
            it ->
                new Host(
                    it.text(),
                    it.u64(),
                    IntStream.of(it.u32()).filter(ip -> ip != 0).findAny(),
                    new SwitchPort(id, it.u32()))));
  }
}
