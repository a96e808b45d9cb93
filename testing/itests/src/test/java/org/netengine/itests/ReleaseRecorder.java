package org.netengine.itests;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.testing.OpenVSwitch;
import org.netengine.zookeeper.LocalZooKeeper;

/**
 * Makes a release's fixtures, in {@code target/release}, by running the built checkout that the
 * property {@code release.checkout} names. It runs only when asked for; see docs/releases.md.
 */
class ReleaseRecorder {
  private static final Path OUTPUT = Path.of("target/release");

  private final Path checkout = Path.of(System.getProperty("release.checkout"));
  private final Path distribution = checkout.resolve("features/target/assembly");

  @TempDir Path folder;

  private RunningEngine start(String... arguments) throws Exception {
    Path home = Release.copy(Release.fixture("input"), folder.resolve("engine"));
    return RunningEngine.start(new Launcher(distribution, home), arguments);
  }

  /** A clean stop writes all that is pending. */
  private static void stop(RunningEngine engine) throws Exception {
    engine.process().handle().destroy();
    engine.process().finish().successfulOut();
  }

  private static void recordIds(ReleaseLab lab, Path into) throws Exception {
    Files.createDirectories(into);
    Files.write(into.resolve("module-ids.txt"), ReleasedStateIT.moduleIds(lab));
  }

  @Test
  void names() throws Exception {
    PublicNames names = ReleasedNamesIT.collect(distribution, folder);
    names.addIncidents(checkout, "(?:report\\(\\s*\"|\"(?=hive_))([a-z_]+)\"");
    Files.write(Files.createDirectories(OUTPUT).resolve("names.txt"), names.all());
  }

  @Test
  void journal() throws Exception {
    try (OpenVSwitch ovs = OpenVSwitch.start();
        RunningEngine engine = start("earlier.xml");
        ReleaseLab lab = new ReleaseLab(ovs, engine)) {
      lab.fill();
      recordIds(lab, OUTPUT.resolve("lone"));
      stop(engine);
      Path journal = Files.createDirectories(OUTPUT.resolve("lone/journal"));
      for (String name :
          List.of(
              "directory", "specifications", "tables", "topology", "end-to-end", "invariants")) {
        Files.copy(engine.state().resolve("journal/" + name), journal.resolve(name));
      }
    }
  }

  @Test
  void cluster() throws Exception {
    Path data = folder.resolve("zookeeper");
    Path into = OUTPUT.resolve("cluster");
    try (LocalZooKeeper zooKeeper = new LocalZooKeeper(data);
        OpenVSwitch ovs = OpenVSwitch.start();
        RunningEngine engine =
            start("earlier.xml", "--cluster=" + zooKeeper.address(), "--name=a");
        ReleaseLab lab = new ReleaseLab(ovs, engine)) {
      lab.fill();
      recordIds(lab, into);
      try (HazelcastPeer peer = new HazelcastPeer(zooKeeper.address(), engine)) {
        // A new member hears of the maps one by one: tables, topology and the hive application's.
        List<String> entries =
            Traffic.eventually()
                .until(
                    peer::entries,
                    all -> all.stream().map(it -> it.split("\t")[0]).distinct().count() == 3);
        Files.write(into.resolve("hazelcast.tsv"), entries);
      }
      stop(engine);
    }
    // A server that starts takes a snapshot of everything, which is smaller than its log.
    new LocalZooKeeper(data).close();
    try (Stream<Path> files = Files.list(data.resolve("version-2"))) {
      Path snapshot =
          files
              .filter(file -> file.getFileName().toString().startsWith("snapshot."))
              .max(Comparator.comparingLong(file -> file.toFile().lastModified()))
              .orElseThrow();
      Path kept = Files.createDirectories(into.resolve("zookeeper"));
      Files.copy(snapshot, kept.resolve(snapshot.getFileName()));
    }
  }
}
