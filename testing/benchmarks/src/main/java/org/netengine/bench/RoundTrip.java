package org.netengine.bench;

import java.io.IOException;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packets;
import org.netengine.testing.Bridge;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;

/**
 * Pings across one Open vSwitch whose controller installs no rule, so that the request and the
 * reply each go up to it. The logic is a firewall and a learning switch, as one os-ken application
 * or two.
 */
final class RoundTrip {
  private static final int PINGS = 3000;
  private static final String APPS =
      EngineProcess.CHECKOUT.resolve("testing/benchmarks/src/main/python").toString();
  private static final List<String> PARTS = List.of("Inspect", "Forward");
  private static final byte[] REQUEST = echo(1, 2, 8);
  private static final byte[] REPLY = echo(2, 1, 0);

  private RoundTrip() {}

  private static byte[] echo(int from, int to, int type) {
    String headers =
        "eth_src=02:00:00:00:00:0%d,eth_dst=02:00:00:00:00:0%d,eth_type=0x800,ip_proto=1,icmpv4_type=%d"
            .formatted(from, to, type);
    return Packets.of(Match.parse(headers).value(), new byte[56]).bytes();
  }

  static boolean run() throws IOException, InterruptedException {
    System.out.println("controller                       median us  99th us  times os-ken alone");
    try (OpenVSwitch ovs = OpenVSwitch.start()) {
      int port = FreePort.find();
      Process manager =
          python(
              "/usr/bin/osken-manager",
              "--ofp-listen-host=127.0.0.1",
              "--ofp-tcp-listen-port=" + port,
              APPS + "/merged.py");
      double alone = report("os-ken alone", measure(ovs, port), 0);
      manager.destroyForcibly().waitFor();
      try (EngineProcess engine = new EngineProcess()) {
        python(
            EngineProcess.LAUNCHER,
            "ryu",
            "--port-offset=" + engine.portOffset,
            APPS + "/merged.py",
            APPS + "/inspect_packets.py",
            APPS + "/forward.py");
        engine.load(
            Specifications.of(Specifications.sequence(List.of("Merged")), List.of("Merged")));
        double merged =
            report("one application on the engine", measure(ovs, engine.switchPort()), alone);
        engine.load(Specifications.of(Specifications.parallel(PARTS), PARTS));
        report("two modules in parallel", measure(ovs, engine.switchPort()), alone);
        engine.load(Specifications.of(Specifications.sequence(PARTS), PARTS));
        report("two modules in sequence", measure(ovs, engine.switchPort()), alone);
        return merged <= 2 * alone;
      }
    }
  }

  private static Process python(String... command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("PYTHONDONTWRITEBYTECODE", "1");
    return builder.start();
  }

  private static double report(String name, Histogram nanos, double alone) {
    double median = nanos.getValueAtPercentile(50) / 1e3;
    System.out.printf(
        "%-31s  %9.0f  %7.0f  %18.2f%n",
        name, median, nanos.getValueAtPercentile(99) / 1e3, alone == 0 ? 1 : median / alone);
    return median;
  }

  /** The first two thirds of the pings warm up. */
  private static Histogram measure(OpenVSwitch ovs, int controllerPort)
      throws InterruptedException {
    Histogram nanos = new Histogram(3);
    try (Bridge bridge = ovs.addBridge(1, 2, "OpenFlow13")) {
      bridge.setController(controllerPort);
      Bench.await("a table-miss rule", () -> !bridge.flows().isEmpty());
      Thread.sleep(1000);
      for (int ping = -2 * PINGS; ping < PINGS; ping++) {
        long start = System.nanoTime();
        bridge.wire(1).write(REQUEST);
        bridge.wire(2).read();
        bridge.wire(2).write(REPLY);
        bridge.wire(1).read();
        if (ping >= 0) {
          nanos.recordValue(System.nanoTime() - start);
        }
      }
    }
    return nanos;
  }
}
