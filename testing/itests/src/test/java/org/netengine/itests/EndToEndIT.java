package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** End-to-end rules on a Mininet fat tree of 20 switches, where h7 is a middlebox. */
class EndToEndIT {
  private static final Path EXAMPLE = Checkout.ROOT.resolve("examples/end-to-end");
  private static final Pattern THIRD_LINK =
      Pattern.compile("takes \\S+ > \\S+ > \\S+ > 0x(\\w+)/(\\d)");

  /** Full frames, so that their labels must fit the links too. */
  private static final String DOWNLOAD =
      "/usr/bin/python3 -c 'import urllib.request as r;"
          + " print(len(r.urlopen(\"http://10.0.0.16/%s\", timeout=%d).read()))'";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void tcpPassesTheWaypointAndGoesOnWhenALinkFails(boolean composed) throws Exception {
    String example = Files.readString(EXAMPLE.resolve("composition.xml"));
    Files.writeString(
        folder.resolve("spec.xml"),
        composed ? example.replace("id=", "proactive='true' id=") : example);
    Files.write(folder.resolve("page"), new byte[200_000]);
    Files.write(folder.resolve("forbidden"), new byte[1]);
    try (RunningEngine engine = RunningEngine.start(Launcher.in(folder), "spec.xml");
        Mininet network = new Mininet("fattree,4", engine.switchPort())) {
      network.run(
          "h7",
          "/usr/bin/python3 "
              + EXAMPLE.resolve("middlebox.py")
              + " h7-eth0 forbidden &> /dev/null &");
      network.run("h16", "/usr/bin/python3 -m http.server -d " + folder + " 80 &> /dev/null &");
      awaitOutput(
          engine, "showTopology", text -> text.split("<-> \\S+ +\\| up", -1).length - 1 == 32);
      engine
          .shell(
              "netide:addRule --from 1/1,2/1,2/2,8/2 --to 1/1,2/1,2/2,8/2 --match arp --via 2 arp;"
                  + "netide:addRule --from 8/2 --to 1/1 --match tcp --rewrite mod_nw_tos:32 back;"
                  + "netide:addRule --from 1/1 --to 8/2 --match tcp,tp_dst=80 --via 4/1 --count web")
          .successfulOut();

      awaitDownload(network);
      // The trees fork on switch 2, where some copies leave with a label and some without.
      awaitNeighbour(network, "h1", "10.0.0.3");
      awaitNeighbour(network, "h3", "10.0.0.4");
      awaitNeighbour(network, "h3", "10.0.0.16");
      assertThat(network.run("h1", DOWNLOAD.formatted("forbidden", 1)).status()).isNotZero();

      String web = engine.shell("netide:listRules").successfulOut().split("web: installed", 2)[1];
      assertThat(web).containsPattern("[1-9]\\d* packets");
      Matcher link = THIRD_LINK.matcher(web);
      assertThat(link.find()).isTrue();
      String name = "s" + Integer.parseInt(link.group(1), 16);
      network.run(name, "ip link set " + name + "-eth" + link.group(2) + " down").successfulOut();

      awaitDownload(network);
      assertThat(engine.shell("netide:listSwitches").successfulOut())
          .doesNotContain(composed ? "direct" : "composed");
    }
  }

  private static void awaitDownload(Mininet network) {
    await()
        .atMost(Child.PATIENCE)
        .until(() -> network.run("h1", DOWNLOAD.formatted("page", 3)).out().contains("200000"));
  }

  private static void awaitNeighbour(Mininet network, String host, String address) {
    String command = "echo > /dev/udp/%s/9; ip neigh show %s".formatted(address, address);
    await().atMost(Child.PATIENCE).until(() -> network.run(host, command).out().contains("lladdr"));
  }

  private static void awaitOutput(RunningEngine engine, String command, Predicate<String> test) {
    await()
        .atMost(Child.PATIENCE)
        .until(() -> engine.shell("netide:" + command).successfulOut(), test);
  }
}
