package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BundlesIT {
  static List<Path> coreBundles() throws IOException {
    try (Stream<Path> files = Files.walk(Checkout.DISTRIBUTION.resolve("system/org/netengine"))) {
      return files
          .filter(file -> file.getFileName().toString().matches("core-(?!api).*\\.jar"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("coreBundles")
  void aCoreBundleExportsNoPackage(Path bundle) throws IOException {
    try (JarFile jar = new JarFile(bundle.toFile())) {
      assertThat(jar.getManifest().getMainAttributes().getValue("Export-Package")).isNull();
    }
  }
}
