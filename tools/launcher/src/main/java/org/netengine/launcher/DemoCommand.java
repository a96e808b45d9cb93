package org.netengine.launcher;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.netengine.launcher.demo.ClusterDemo;
import org.netengine.launcher.demo.Demo;
import org.netengine.launcher.demo.MininetDemo;
import org.netengine.launcher.engine.Distribution;
import org.netengine.launcher.engine.LaunchException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Composes a firewall with a learning switch on an emulated network, and shows what happens to each packet.")
final class DemoCommand implements Callable<Integer> {
  @Option(
      names = "--mininet",
      description = "Run two os-ken applications on Mininet instead. This needs root or sudo.")
  private boolean mininet;

  @Option(
      names = "--cluster",
      description =
          "Start ZooKeeper and three engines instead, and show a migration and a failover.")
  private boolean cluster;

  @Override
  public Integer call() throws IOException, InterruptedException, LaunchException {
    Distribution distribution = Distribution.running();
    if (cluster && mininet) {
      throw new LaunchException("choose either --cluster or --mininet");
    } else if (cluster) {
      return ClusterDemo.run(distribution, System.out) ? 0 : 1;
    }
    return (mininet
            ? MininetDemo.run(distribution, System.out)
            : Demo.run(distribution, System.out))
        ? 0
        : 1;
  }
}
