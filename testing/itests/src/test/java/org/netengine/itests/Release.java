package org.netengine.itests;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The release that later ones must stay compatible with, and what it left behind. */
final class Release {
  static final String COMMIT = "ceaae8865d53cd27dd573ca4bd9b51224f3f1bf9";

  private Release() {}

  /** A file or folder of {@code src/test/resources/release}. */
  static Path fixture(String name) {
    try {
      return Path.of(Release.class.getResource("/release").toURI()).resolve(name);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Copies the files of one folder into another, which it makes. */
  static Path copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
    return to;
  }
}
