package org.netengine.launcher.engine;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.netengine.netip.Sighting;

/** The ports of one engine. */
record EnginePorts(EngineSettings settings) {
  private static final int CORE = 5555;
  private static final int MANAGEMENT = 5556;
  private static final int ENGINES = 5558;
  private static final int HAZELCAST = 5559;
  private static final int SWITCHES = 6653;
  private static final int CONSOLE = 8101;
  private static final int WEB = 8181;
  private static final int HIGHEST = 65535;

  int console() {
    return CONSOLE + settings.portOffset();
  }

  /** Tells the user now what Karaf would only log, seconds later. */
  void checkFree() throws LaunchException {
    if (WEB + settings.portOffset() > HIGHEST) {
      throw new LaunchException("the port offset must be at most " + (HIGHEST - WEB));
    }
    checkFree(settings.host(), CORE + settings.portOffset(), "shims and backends");
    checkFree(settings.host(), MANAGEMENT + settings.portOffset(), "management");
    checkFree(settings.host(), Sighting.FEED_PORT + settings.portOffset(), "the message feed");
    if (settings.isClustered()) {
      checkFree(settings.clusterHost(), ENGINES + settings.portOffset(), "other engines");
      checkFree(settings.clusterHost(), HAZELCAST + settings.portOffset(), "Hazelcast");
    }
    if (settings.builtInShim()) {
      checkFree(settings.host(), SWITCHES + settings.portOffset(), "switches");
    }
    checkFree(ConsoleLogin.HOST, console(), "the console");
    if (settings.web()) {
      checkFree(settings.webHost(), WEB + settings.portOffset(), "the web page");
    }
  }

  /** Binds without listening, so that nobody takes the engine for ready. */
  private static void checkFree(String host, int port, String purpose) throws LaunchException {
    try (Socket probe = new Socket()) {
      probe.setReuseAddress(true);
      probe.bind(new InetSocketAddress(host, port));
    } catch (IOException e) {
      String advice =
          e.toString().contains("in use")
              ? ". Is another engine running? --port-offset moves all ports"
              : "";
      throw new LaunchException(
          "cannot open %s:%d for %s: %s%s".formatted(host, port, purpose, e.getMessage(), advice));
    }
  }
}
