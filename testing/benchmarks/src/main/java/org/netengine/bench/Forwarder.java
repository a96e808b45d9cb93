package org.netengine.bench;

import java.io.IOException;
import java.util.List;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.netip.CoreAddress;

/**
 * A module that sends every packet to one port and installs no rule, so that it is asked each time.
 */
public final class Forwarder implements App {
  private final int port;

  Forwarder(int port) {
    this.port = port;
  }

  /** Takes the engine's port offset, the module's name, and the port to forward to. */
  public static void main(String[] arguments) {
    RunningApp.start(
        CoreAddress.withOffset("127.0.0.1", Integer.parseInt(arguments[0])),
        arguments[1],
        new Forwarder(Integer.parseInt(arguments[2])));
  }

  static Process spawn(EngineProcess engine, String name, int port) throws IOException {
    return new ProcessBuilder(
            System.getProperty("java.home") + "/bin/java",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Xmx64m",
            "-cp",
            System.getProperty("java.class.path"),
            Forwarder.class.getName(),
            Integer.toString(engine.portOffset),
            name,
            Integer.toString(port))
        .inheritIO()
        .start();
  }

  @Override
  public void switchUp(Switch sw) {
    sw.send(FlowMod.add(Match.ALL, 0, List.of(Action.output(Port.CONTROLLER))));
  }

  @Override
  public void packetIn(Switch sw, PacketIn event) {
    sw.send(PacketOut.of(event, List.of(Action.output(port))));
  }
}
