package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.itests.Traffic.eventually;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.testing.FreePort;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/** Every command, option, setting, route, JSON field and metric of the release is still there. */
class ReleasedNamesIT {
  @Test
  void noReleasedNameIsGone(@TempDir Path folder) throws Exception {
    PublicNames names = collect(Checkout.DISTRIBUTION, folder);
    names.addIncidents(Checkout.ROOT, "\"([a-z_]+)\"");

    assertThat(Files.readAllLines(Release.fixture("names.txt")))
        .isNotEmpty()
        .filteredOn(Predicate.not(names.all()::contains))
        .as("released names that are gone")
        .isEmpty();
  }

  /** Runs two engines of a distribution, and asks them for all that they show. */
  static PublicNames collect(Path distribution, Path folder) throws Exception {
    PublicNames names = new PublicNames();
    try (LocalZooKeeper zooKeeper = new LocalZooKeeper(folder.resolve("zookeeper"));
        OpenVSwitch ovs = OpenVSwitch.start();
        RunningEngine a = launch(distribution, folder, zooKeeper, "a");
        RunningEngine b = launch(distribution, folder, zooKeeper, "b")) {
      names.addLauncher(new Launcher(distribution, folder));
      a.awaitConsole();
      b.awaitConsole();
      names.addConsole(a);
      try (ReleaseLab lab = new ReleaseLab(ovs, a)) {
        lab.fill();
        eventually().until(() -> lab.json("/api/invariants").findValue("certain") != null);
        eventually().until(() -> a.shell("netide:listRules", "--json").out().contains("\"bytes\""));
        names.addDocuments(a);
        names.addRareDocuments();
        eventually().until(() -> HiveIT.json(b, "/health").get("status").asText().equals("ok"));
        int port = FreePort.find();
        ovs.vsctl(
            "--id=@c",
            "create",
            "controller",
            "target=\"ptcp:" + port + ":127.0.0.1\"",
            "--",
            "add",
            "bridge",
            lab.modernSwitch.name(),
            "controller",
            "@c");
        names.addManagement(a, "127.0.0.1:" + port);
      }
    }
    return names;
  }

  private static RunningEngine launch(
      Path distribution, Path folder, LocalZooKeeper zooKeeper, String name) throws Exception {
    Path home = Release.copy(Release.fixture("input"), folder.resolve(name));
    return RunningEngine.launch(
        new Launcher(distribution, home),
        List.of(),
        List.of(
            "earlier.xml",
            "--cluster=" + zooKeeper.address(),
            "--name=" + name,
            "--set=sessionTimeout=20000"));
  }
}
