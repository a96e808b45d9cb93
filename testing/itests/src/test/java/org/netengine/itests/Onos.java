package org.netengine.itests;

import static org.netengine.itests.Printed.awaitOutput;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.netengine.netip.CoreAddress;
import org.netengine.testing.FreePort;
import org.netengine.testing.Tunnel;

/**
 * ONOS's real OpenFlow controller with the shim's bundle, in a network namespace. Tunnels lead to
 * it from a loopback port, and from it to the engine.
 */
final class Onos implements AutoCloseable {
  static final Path BUILD = Checkout.ROOT.resolve("shim-onos/target");
  static final Path BUNDLE =
      BUILD.resolve("shim-onos-" + System.getProperty("netengine.version") + ".jar");

  private final int switchPort = FreePort.find();
  private final Tunnel fromSwitches;
  private final Tunnel toEngine;
  private final Child process;

  Onos(Path scratch, int enginePortOffset) throws IOException {
    Path folder = Files.createTempDirectory(scratch, "onos");
    Path switches = folder.resolve("switches");
    Path engine = folder.resolve("engine");
    fromSwitches = Tunnel.entrance(switchPort, switches);
    toEngine = Tunnel.exit(engine, CoreAddress.DEFAULT_PORT + enginePortOffset);
    process =
        new Child(
            ConfinedJava.command(
                "-XX:TieredStopAtLevel=1",
                "-Djdk.util.zip.disableZip64ExtraFieldValidation=true",
                "-cp",
                String.join(
                    File.pathSeparator,
                    BUNDLE.toString(),
                    BUILD + "/test-classes",
                    BUILD + "/onos/*"),
                "org.netengine.shim.onos.SmallOnos",
                switches.toString(),
                engine.toString()));
  }

  /** Where switches connect. */
  int switchPort() {
    return switchPort;
  }

  Child process() {
    return process;
  }

  /** Gives SmallOnos a command, and waits until it is carried out. */
  void tell(String command) throws IOException {
    process.type(command + "\n");
    awaitOutput(process, "did " + command);
  }

  @Override
  public void close() throws IOException {
    try (fromSwitches;
        toEngine) {
      process.close();
    }
  }
}
