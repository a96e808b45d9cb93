package org.netengine.launcher.engine;

import java.io.IOException;
import java.net.URL;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The installed product. Nothing writes to it. */
public record Distribution(Path home) {
  /** The one whose {@code bin/netengine} started this JVM. */
  public static Distribution running() {
    return new Distribution(Path.of(System.getProperty("netengine.home")));
  }

  Path etc() {
    return home.resolve("etc");
  }

  /** What Karaf's own script puts on the class path. */
  List<URL> karafLibraries() throws IOException {
    List<URL> libraries = new ArrayList<>();
    for (String folder : List.of("boot", "jdk9plus", "ext", "endorsed")) {
      try (DirectoryStream<Path> jars =
          Files.newDirectoryStream(home.resolve("lib").resolve(folder), "*.jar")) {
        for (Path jar : jars) {
          libraries.add(jar.toUri().toURL());
        }
      }
    }
    return libraries;
  }
}
