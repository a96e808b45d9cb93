package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.network.Incidents;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.store.History;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.routing.XidRouter;

/** The engine with one emulated switch and scripted modules, all on the test's thread. */
final class Testbed implements Incidents {
  final ManualLoop loop = new ManualLoop();
  final List<String> restarted = new ArrayList<>();
  final Engine engine;
  Runnable whenWanted = () -> {};
  final TestSwitch sw;
  private final SortedMap<String, Long> incidents = new TreeMap<>();

  Testbed(Version version, Limits limits) {
    this(version, limits, ModuleTables.Listener.NONE, history -> {});
  }

  Testbed(
      Version version, Limits limits, ModuleTables.Listener journal, Consumer<History> histories) {
    Supervision supervision =
        new Supervision() {
          @Override
          public void want(List<ModuleSpec> modules) {
            whenWanted.run();
          }

          @Override
          public void restart(String module) {
            restarted.add(module);
          }
        };
    engine = new Engine(loop, new XidRouter(loop), this, limits, supervision, journal, histories);
    sw = new TestSwitch(this, 1, version);
  }

  static Testbed of(String composition, String... modules) {
    return of(Version.OF_13, composition, modules);
  }

  /** Each module is a name, or a whole {@code Module} element. */
  static Testbed of(Version version, String composition, String... modules) {
    return of(version, Limits.DEFAULT, composition, modules);
  }

  static Testbed of(Version version, Limits limits, String composition, String... modules) {
    Testbed bed = new Testbed(version, limits);
    bed.load(composition, modules);
    bed.sw.connect();
    return bed;
  }

  CompositionStatus load(String composition, String... modules) {
    return load(specification(composition, modules));
  }

  static Specification specification(String composition, String... modules) {
    String declared =
        Arrays.stream(modules)
            .map(it -> it.startsWith("<") ? it : "<Module id='" + it + "'/>")
            .collect(Collectors.joining());
    String xml =
        "<CompositionSpecification><Modules>%s</Modules><Composition>%s</Composition></CompositionSpecification>"
            .formatted(declared, composition);
    try {
      return new SpecificationReader().read("test.xml", xml.getBytes(StandardCharsets.UTF_8));
    } catch (SpecificationException e) {
      throw new AssertionError(e);
    }
  }

  CompositionStatus load(Specification specification) {
    CompositionStatus status = engine.changeover().load(specification);
    loop.drain();
    return status;
  }

  static String sequence(String... modules) {
    return Arrays.stream(modules)
        .map(it -> "<ModuleCall module='" + it + "'/>")
        .collect(Collectors.joining());
  }

  /** The first module has the highest priority. */
  static String parallel(String policy, String... modules) {
    return "<ParallelCall resolutionPolicy='"
        + policy
        + "'>"
        + sequence(modules)
        + "</ParallelCall>";
  }

  /** A TCP packet from 10.0.0.1 on port 1 to 10.0.0.2. */
  static Packet tcp(int port) {
    return tcp(4000, port);
  }

  static Packet tcp(int sourcePort, int port) {
    return Packets.parse(
        "in_port=1,eth_src=02:00:00:00:00:01,eth_dst=02:00:00:00:00:02,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2,tcp_src="
            + sourcePort
            + ","
            + toPort(port));
  }

  /** The match for TCP over IPv4 to a port. */
  static String toPort(int port) {
    return "eth_type=0x800,ip_proto=6,tcp_dst=" + port;
  }

  TestModule attach(String name, TestModule.Script script) {
    return new TestModule(this, name, sw.version, script).connect();
  }

  TestModule attach(String name) {
    return attach(name, TestModule.SILENT);
  }

  /** Lets time pass, for the engine and for the switch. */
  void pass(long milliseconds) {
    for (long left = milliseconds; left > 0; left -= 100) {
      loop.advance(Duration.ofMillis(Math.min(left, 100)));
      sw.device.expireRules();
    }
    loop.drain();
  }

  boolean isDirect() {
    return engine.listings().switches().get(0).direct();
  }

  @Override
  public void report(String kind, Supplier<String> detail) {
    assertThat(detail.get()).isNotBlank();
    incidents.merge(kind, 1L, Long::sum);
  }

  @Override
  public SortedMap<String, Long> counts() {
    return incidents;
  }
}
