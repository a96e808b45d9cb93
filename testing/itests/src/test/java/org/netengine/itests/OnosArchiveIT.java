package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.jar.JarInputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OnosArchiveIT {
  @Test
  void theArchiveHoldsWhatItsDescriptionNames() throws IOException {
    String version = System.getProperty("netengine.version");
    String stem = "m2/org/netengine/shim-onos/%s/shim-onos-%1$s".formatted(version);
    String bundle = "mvn:org.netengine/shim-onos/" + version;
    try (FileSystem oar = FileSystems.newFileSystem(Onos.BUILD.resolve("netengine-shim.oar"))) {
      assertThat(Files.readString(oar.getPath("app.xml"))).contains(bundle + "/xml/features");
      assertThat(Files.readString(oar.getPath(stem + "-features.xml"))).contains(bundle + "<");
      assertThat(oar.getPath(stem + ".jar")).hasSameBinaryContentAs(Onos.BUNDLE);
    }
  }

  @Test
  void theBundleImportsOnlyWhatOnosAndTheJdkExport() throws IOException {
    Set<String> exported = new HashSet<>();
    ModuleLayer.boot().modules().forEach(module -> exported.addAll(module.getPackages()));
    try (Stream<Path> jars = Files.list(Onos.BUILD.resolve("onos"))) {
      for (Path jar : jars.toList()) {
        exported.addAll(packages(jar, "Export-Package"));
      }
    }
    assertThat(packages(Onos.BUNDLE, "Import-Package"))
        .contains("org.projectfloodlight.openflow.protocol")
        .allMatch(exported::contains);
    assertThat(packages(Onos.BUNDLE, "Export-Package")).isEmpty();
  }

  @Test
  void theBundleHasNoOpenFlowJOfItsOwn() throws IOException {
    try (JarFile jar = new JarFile(Onos.BUNDLE.toFile())) {
      assertThat(jar.stream()).noneMatch(entry -> entry.getName().contains("projectfloodlight"));
    }
  }

  private static List<String> packages(Path bundle, String header) throws IOException {
    // JarFile refuses the jar of the controller.
    try (JarInputStream jar = new JarInputStream(Files.newInputStream(bundle))) {
      String clauses =
          jar.getManifest() == null ? null : jar.getManifest().getMainAttributes().getValue(header);
      return clauses == null
          ? List.of()
          : Stream.of(clauses.replaceAll("\"[^\"]*\"", "").split(","))
              .map(clause -> clause.split(";")[0])
              .toList();
    }
  }
}
