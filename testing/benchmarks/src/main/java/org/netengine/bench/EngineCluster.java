package org.netengine.bench;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.netengine.zookeeper.LocalZooKeeper;

/** ZooKeeper in this process, and engines of the real distribution. */
final class EngineCluster implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("netengine-zookeeper");
  private final LocalZooKeeper zooKeeper = new LocalZooKeeper(folder);
  private final List<EngineProcess> engines = new ArrayList<>();

  EngineCluster(int size) throws IOException, InterruptedException {
    for (int i = 0; i < size; i++) {
      engines.add(new EngineProcess("--cluster=" + zooKeeper.address(), "--name=" + name(i)));
    }
  }

  static String name(int index) {
    return "engine" + index;
  }

  List<EngineProcess> engines() {
    return engines;
  }

  @Override
  public void close() throws IOException {
    for (EngineProcess engine : engines) {
      engine.close();
    }
    zooKeeper.close();
    MoreFiles.deleteRecursively(folder);
  }
}
