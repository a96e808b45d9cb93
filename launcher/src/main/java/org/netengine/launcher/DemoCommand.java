package org.netengine.launcher;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.netengine.launcher.demo.Demo;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.LaunchException;
import picocli.CommandLine.Command;

@Command(
    name = "demo",
    description =
        "Composes a firewall with a learning switch on an emulated network, and shows what happens to each packet.")
final class DemoCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException, InterruptedException, LaunchException {
    return Demo.run(Distribution.running(), System.out) ? 0 : 1;
  }
}
