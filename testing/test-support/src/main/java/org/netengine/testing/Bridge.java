package org.netengine.testing;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** One OpenFlow switch of an {@link OpenVSwitch}, with a wire plugged into each port. */
public final class Bridge implements AutoCloseable {
  private static final Pattern SENT = Pattern.compile("port +(\\d+):.*\\s+tx pkts=(\\d+)");

  /** The source of the LLDP probes that an engine with several switches sends at any time. */
  private static final String PROBES = "02:4e:45:54:45:4e";

  private final OpenVSwitch ovs;
  private final String name;
  private final String protocols;
  private final SortedMap<Integer, Wire> wires = new TreeMap<>();

  Bridge(OpenVSwitch ovs, String name, long datapathId, int ports, String protocols) {
    this.ovs = ovs;
    this.name = name;
    this.protocols = protocols;
    List<String> words = new ArrayList<>(List.of("add-br", name, "--", "set", "bridge", name));
    words.addAll(List.of("datapath_type=dummy", "fail_mode=secure", "protocols=" + protocols));
    words.add("other-config:datapath-id=%016x".formatted(datapathId));
    words.add("other-config:disable-in-band=true");
    for (int port = 1; port <= ports; port++) {
      words.addAll(List.of("--", "add-port", name, portName(port)));
      words.addAll(List.of("--", "set", "interface", portName(port), "type=dummy"));
      words.addAll(List.of("ofport_request=" + port, "options:pstream=punix:" + socket(port)));
    }
    ovs.vsctl(words.toArray(String[]::new));
    for (int port = 1; port <= ports; port++) {
      wires.put(port, new Wire(socket(port)));
    }
  }

  public String name() {
    return name;
  }

  /** The name of a port's interface, as {@code ovs-vsctl} and {@code ovs-appctl} want it. */
  public String portName(int port) {
    return name + "p" + port;
  }

  /** The wire at a port, for more traffic than {@link #inject} and {@link #collect} can take. */
  public Wire wire(int port) {
    return Objects.requireNonNull(wires.get(port));
  }

  private Path socket(int port) {
    return ovs.folder().resolve(portName(port));
  }

  /** Joins a new port of this bridge to a new port of another. */
  public void link(int port, Bridge peer, int peerPort) {
    patch(port, peer.portName(peerPort));
    peer.patch(peerPort, portName(port));
  }

  private void patch(int port, String peer) {
    String name = portName(port);
    ovs.vsctl(
        "add-port",
        name(),
        name,
        "--",
        "set",
        "interface",
        name,
        "type=patch",
        "ofport_request=" + port,
        "options:peer=" + peer);
  }

  /** Connects to a controller on loopback, and tries again each second while there is none. */
  public void setController(int port) {
    setControllers(List.of("tcp:127.0.0.1:" + port));
  }

  /**
   * Likewise for several targets, such as {@code tcp:127.0.0.1:6653} or {@code
   * ptcp:6634:127.0.0.1}.
   */
  public void setControllers(List<String> targets) {
    List<String> words = new ArrayList<>();
    List<String> ids = new ArrayList<>();
    for (String target : targets) {
      String id = "@c" + ids.size();
      ids.add(id);
      words.addAll(
          List.of(
              "--id=" + id,
              "create",
              "controller",
              "target=\"" + target + "\"",
              "max_backoff=1000",
              "--"));
    }
    words.addAll(List.of("set", "bridge", name, "controller=" + String.join(",", ids)));
    ovs.vsctl(words.toArray(String[]::new));
  }

  public void removeController() {
    ovs.vsctl("del-controller", name);
  }

  /** Runs {@code ovs-ofctl COMMAND BRIDGE ARGUMENTS} and returns what it printed. */
  public String ofctl(String command, String... arguments) {
    List<String> words = new ArrayList<>(List.of("-O", protocols, "--no-names", command, name));
    words.addAll(List.of(arguments));
    return ovs.run("ovs-ofctl", words.toArray(String[]::new));
  }

  /**
   * The rules without their counters, such as {@code priority=5,in_port=1 actions=output:2}. The
   * one for probes is left out.
   */
  public List<String> flows() {
    return ofctl("dump-flows", "--no-stats")
        .lines()
        .map(String::strip)
        .filter(rule -> !rule.contains(PROBES))
        .toList();
  }

  /** The Unix socket on which the switch speaks OpenFlow to anyone who connects. */
  public Path managementSocket() {
    return ovs.folder().resolve(name + ".mgmt");
  }

  /** Makes a frame arrive on a port. It meets the tables as they are now, not a cache of them. */
  public void inject(int port, byte[] frame) {
    ovs.appctl("revalidator/purge");
    ovs.appctl("netdev-dummy/receive", portName(port), HexFormat.of().formatHex(frame));
  }

  /**
   * The frames that have left since the last call, by port. The switch's counters say how many
   * there are, so this includes all that its tables made of earlier {@link #inject} calls. It does
   * not wait for a controller. Probes are left out.
   */
  public List<Egress> collect() {
    SortedMap<Integer, Long> sent = new TreeMap<>();
    SENT.matcher(ofctl("dump-ports"))
        .results()
        .forEach(row -> sent.put(Integer.valueOf(row.group(1)), Long.valueOf(row.group(2))));
    List<Egress> frames = new ArrayList<>();
    wires.forEach(
        (port, wire) -> {
          while (wire.framesRead() < sent.getOrDefault(port, 0L)) {
            frames.add(Egress.of(port, wire.read()));
          }
        });
    frames.removeIf(frame -> isProbe(frame.frame()));
    return frames;
  }

  static boolean isProbe(byte[] frame) {
    return HexFormat.ofDelimiter(":").formatHex(frame, 6, 12).equals(PROBES);
  }

  /** As {@link #collect()}, but waits until at least this many frames have left. */
  public List<Egress> collect(int count) {
    long deadline = System.nanoTime() + Duration.ofSeconds(30).toNanos();
    List<Egress> frames = new ArrayList<>(collect());
    while (frames.size() < count) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("expected " + count + " frames, but only these left: " + frames);
      }
      frames.addAll(collect());
    }
    frames.sort(Comparator.comparingInt(Egress::port));
    return frames;
  }

  /** Removes the switch. */
  @Override
  public void close() {
    wires.values().forEach(Wire::close);
    ovs.vsctl("--if-exists", "del-br", name);
  }
}
