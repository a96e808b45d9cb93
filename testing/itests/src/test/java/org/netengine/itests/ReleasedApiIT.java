package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Code that was written or compiled against the release works with the bundles of this build. */
class ReleasedApiIT {
  /** Each bundle that exports something. In the release, its folder has its artifact id. */
  private static final List<Exports> EXPORTS =
      List.of(
          new Exports("netip-library", "org/netengine/netip"),
          new Exports("flow-model", "org/netengine/flow"),
          new Exports("core-api", "org/netengine/api"),
          new Exports("apps", "org/netengine/apps/api"));

  @TempDir static Path folder;

  record Exports(String artifactId, String packages) {
    Path released() {
      return folder.resolve("classes").resolve(packages);
    }

    Path bundle() {
      String version = System.getProperty("netengine.version");
      return Checkout.DISTRIBUTION.resolve(
          "system/org/netengine/%1$s/%2$s/%1$s-%2$s.jar".formatted(artifactId, version));
    }
  }

  @BeforeAll
  static void compileTheRelease() throws Exception {
    Path archive = folder.resolve("sources.tar");
    ProcessBuilder git = new ProcessBuilder("git", "archive", "-o", "" + archive, Release.COMMIT);
    EXPORTS.forEach(it -> git.command().add(it.artifactId + "/src/main/java/" + it.packages));
    Outcome outcome = Child.run(git.directory(Checkout.ROOT.toFile()), "");
    assertThat(outcome.status())
        .as("the clone has commit %s; try git fetch --unshallow. %s", Release.COMMIT, outcome.err())
        .isZero();
    Path sources = Files.createDirectory(folder.resolve("sources"));
    Child.run(new ProcessBuilder("tar", "xf", "" + archive, "-C", "" + sources), "")
        .successfulOut();
    compile(sources, folder.resolve("classes"));
  }

  private static void compile(Path sources, Path classes) throws IOException {
    List<String> words =
        new ArrayList<>(List.of("--release=17", "-proc:none", "-encoding", "UTF-8"));
    words.addAll(List.of("-d", "" + classes, "-cp", System.getProperty("java.class.path")));
    filesIn(sources).forEach(file -> words.add(file.toString()));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, words.toArray(String[]::new));
    assertThat(status).as("javac, which said: %s", errors).isZero();
  }

  private static List<Path> filesIn(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  /** Packs the classes of one package and those below it. */
  private static Path jar(Path classes, String packages) throws IOException {
    Path jar = Files.createTempDirectory(folder, "jar").resolve("api.jar");
    try (FileSystem zip =
        FileSystems.newFileSystem(URI.create("jar:" + jar.toUri()), Map.of("create", true))) {
      for (Path file : filesIn(classes.resolve(packages))) {
        Path entry = zip.getPath(classes.relativize(file).toString());
        Files.createDirectories(entry.getParent());
        Files.copy(file, entry);
      }
    }
    return jar;
  }

  private static List<String> breaks(Path released, Path present, String packages) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.getClassPathEntries().addAll(List.of(classPath()));
    options
        .getFilters()
        .getIncludes()
        .add(new JavadocLikePackageFilter(packages.replace('/', '.'), false));
    return new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(released.toFile(), "1"),
                new JApiCmpArchive(present.toFile(), "2"))
            .stream()
            .flatMap(ReleasedApiIT::breaks)
            .toList();
  }

  private static String[] classPath() {
    return System.getProperty("java.class.path").split(File.pathSeparator);
  }

  private static Stream<String> breaks(JApiClass type) {
    String name = type.getFullyQualifiedName();
    return Stream.of(
            breaks(name, type),
            breaks(name + " and its superclass", type.getSuperclass()),
            type.getInterfaces().stream()
                .flatMap(it -> breaks(name + " as " + it.getFullyQualifiedName(), it)),
            type.getFields().stream().flatMap(it -> breaks(name + "." + it.getName(), it)),
            Stream.<JApiBehavior>concat(type.getConstructors().stream(), type.getMethods().stream())
                .flatMap(it -> breaks(name + "." + signature(it), it)))
        .flatMap(each -> each);
  }

  private static Stream<String> breaks(String place, JApiCompatibility part) {
    return part.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .map(change -> place + ": " + change.getType());
  }

  private static String signature(JApiBehavior method) {
    return "%s(%s)"
        .formatted(
            method.getName(),
            String.join(", ", method.getParameters().stream().map(it -> it.getType()).toList()));
  }

  @ParameterizedTest
  @FieldSource("EXPORTS")
  void noExportedTypeHasChangedIncompatibly(Exports exports) throws IOException {
    Path released = jar(folder.resolve("classes"), exports.packages);

    assertThat(breaks(released, exports.bundle(), exports.packages)).isEmpty();
  }

  @ParameterizedTest
  @FieldSource("EXPORTS")
  void everyPackageIsStillExported(Exports exports) throws IOException {
    List<String> packages =
        filesIn(exports.released()).stream()
            .map(file -> folder.resolve("classes").relativize(file.getParent()))
            .map(path -> path.toString().replace('/', '.'))
            .distinct()
            .toList();

    assertThat(exportedBy(exports)).containsAll(packages);
  }

  @Test
  void theFlowModelStillExportsOpenFlowJ() throws IOException {
    assertThat(exportedBy(EXPORTS.get(1))).contains("org.projectfloodlight.openflow.protocol");
  }

  private static List<String> exportedBy(Exports exports) throws IOException {
    try (JarFile bundle = new JarFile(exports.bundle().toFile())) {
      String header = bundle.getManifest().getMainAttributes().getValue("Export-Package");
      return List.of(header.replaceAll("\"[^\"]*\"", "").replaceAll(";[^,]*", "").split(","));
    }
  }

  @Test
  void theComparisonFindsWhatBreaksCallersAndAllowsAdditions() throws IOException {
    Path before = sample("before", "void kept(); void removed(int port);");

    assertThat(breaks(before, sample("less", "void kept();"), "sample"))
        .containsExactly("sample.below.Service.removed(int): METHOD_REMOVED");
    assertThat(
            breaks(
                before,
                sample("abstract", "void kept(); void removed(int port); void added();"),
                "sample"))
        .containsExactly("sample.below.Service.added(): METHOD_ADDED_TO_INTERFACE");
    assertThat(
            breaks(
                before,
                sample("default", "void kept(); void removed(int port); default void added() {}"),
                "sample"))
        .isEmpty();
  }

  private static Path sample(String name, String methods) throws IOException {
    Path sources = Files.createDirectory(folder.resolve(name));
    Files.writeString(
        sources.resolve("Service.java"),
        "package sample.below; public interface Service {" + methods + "}");
    Path classes = folder.resolve(name + "-classes");
    compile(sources, classes);
    return jar(classes, "sample");
  }
}
