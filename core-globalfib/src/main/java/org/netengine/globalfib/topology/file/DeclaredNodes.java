package org.netengine.globalfib.topology.file;

import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.netengine.api.topology.Switch;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FieldText;
import org.netengine.netip.DatapathId;
import org.netengine.xml.Problems;
import org.netengine.xml.Spelling;
import org.netengine.xml.Tag;
import org.netengine.xml.Values;

/** The switches and hosts of a file, by name. */
final class DeclaredNodes {
  /** A host that is on no port yet. */
  record Station(String name, long mac, OptionalInt ipv4) {}

  private final Problems problems;
  private final Map<String, Tag> names = new HashMap<>();
  private final Map<Object, Tag> addresses = new HashMap<>();
  private final Map<String, Switch> switches = new LinkedHashMap<>();
  private final Map<String, Station> stations = new HashMap<>();

  DeclaredNodes(TopologyTags.Root root, Problems problems) {
    this.problems = problems;
    root.hosts.all.forEach(this::add);
    root.switches.all.forEach(this::add);
  }

  private void add(TopologyTags.Switch tag) {
    Optional<String> name = problems.require(tag, "id", tag.id, it -> unique(name(it), tag, names));
    Optional<DatapathId> id =
        problems.require(tag, "dpid", tag.dpid, it -> unique(datapath(it), tag, addresses));
    if (name.isPresent() && id.isPresent()) {
      switches.put(name.get(), new Switch(id.get(), name.get(), false, Map.of()));
    }
  }

  private void add(TopologyTags.Host tag) {
    Optional<String> name = problems.require(tag, "id", tag.id, it -> unique(name(it), tag, names));
    Optional<Long> mac =
        problems.require(tag, "mac", tag.mac, it -> unique(mac(it), tag, addresses));
    OptionalInt ipv4 =
        problems.parse(tag, "ip", tag.ip, DeclaredNodes::ipv4).orElseGet(OptionalInt::empty);
    if (name.isPresent() && mac.isPresent()) {
      stations.put(name.get(), new Station(name.get(), mac.get(), ipv4));
    }
  }

  private static <T> T unique(T value, Tag tag, Map<? super T, Tag> taken) {
    Tag first = taken.putIfAbsent(value, tag);
    if (first != null) {
      throw new IllegalArgumentException(
          "the <" + first.element() + "> on line " + first.line() + " has the same");
    }
    return value;
  }

  /** Editors differ in how they encode an accent. */
  private static String name(String text) {
    return Normalizer.normalize(Values.name(text), Normalizer.Form.NFC);
  }

  /** Mininet writes ids as 16 hexadecimal digits. */
  private static DatapathId datapath(String text) {
    return DatapathId.parse(text.matches("\\p{XDigit}{16}") ? "0x" + text : text);
  }

  private static long mac(String text) {

    return FieldText.parseValue(Field.ETH_SRC, text).longValue();
  }

  /** Mininet writes the length of the subnet's prefix after it. */
  private static OptionalInt ipv4(String text) {
    String address = text.replaceFirst("/\\d{1,2}$", "");
    return OptionalInt.of(FieldText.parseValue(Field.IPV4_SRC, address).intValue());
  }

  /** The name of a declared node, even if that has a problem of its own. */
  String declared(String text) {
    String name = name(text);
    if (!names.containsKey(name)) {
      throw Values.wrong(
          text, "is no declared switch or host" + Spelling.hint(name, names.keySet()));
    }
    return name;
  }

  Optional<Switch> switchNamed(String name) {
    return Optional.ofNullable(switches.get(name));
  }

  Optional<Station> stationNamed(String name) {
    return Optional.ofNullable(stations.get(name));
  }

  Collection<Switch> switches() {
    return switches.values();
  }
}
