package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckIT {
  @TempDir Path folder;

  @Test
  void acceptsEveryExample() throws Exception {
    List<String> arguments = new ArrayList<>(List.of("check"));
    try (Stream<Path> files = Files.walk(Checkout.ROOT.resolve("examples"))) {
      files
          .filter(
              file ->
                  file.toString().endsWith(".xml")
                      && !file.endsWith("pom.xml")
                      && !file.toString().contains("/src/")
                      && !file.toString().contains("/target/"))
          .forEach(file -> arguments.add(file.toString()));
    }

    assertThat(Launcher.in(folder).call(arguments.toArray(String[]::new)).successfulOut())
        .contains("firewall/composition.xml: valid, with Firewall, LearningSwitch");
  }

  @Test
  void warnsOfAModuleThatIsNeverCalledAndStillPasses() throws Exception {
    Files.writeString(
        folder.resolve("idle.xml"),
        "<CompositionSpecification><Modules><Module id='a'/>\n<Module id='b'/></Modules><Composition><ModuleCall module='a'/></Composition></CompositionSpecification>");

    Outcome outcome = Launcher.in(folder).call("check", "idle.xml");

    assertThat(outcome.status()).isZero();
    assertThat(outcome.err()).startsWith("idle.xml:2: warning: module 'b' is never called");
  }

  @Test
  void readsWhatBuiltInModulesAreGiven() throws Exception {
    Path lab = Files.createDirectory(folder.resolve("lab"));
    Files.writeString(lab.resolve("typo.rules"), "deny tcp to port 22\ndney udp\n");
    Files.writeString(
        lab.resolve("spec.xml"),
        """
        <CompositionSpecification><Modules>
          <Module id="A" loaderIdentification="builtin:firewall typo.rules"/>
          <Module id="B" loaderIdentification="builtin:firewall absent.rules"/>
          <Module id="C" loaderIdentification="builtin:firewall ../outside.rules"/>
          <Module id="D" loaderIdentification="builtin:firewal typo.rules"/>
          <Module id="E" loaderIdentification="builtin:synrace speed=3"/>
          <Module id="F" loaderIdentification="elsewhere.py"/>
        </Modules></CompositionSpecification>""");

    Outcome outcome = Launcher.in(folder).call("check", "lab/spec.xml");

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err().lines())
        .satisfiesExactly(
            it ->
                assertThat(it)
                    .startsWith("lab/spec.xml:2: module 'A' cannot start: ")
                    .contains("lab/typo.rules:2: ", "dney"),
            it ->
                assertThat(it)
                    .startsWith("lab/spec.xml:3: ")
                    .endsWith("absent.rules: no such file"),
            it ->
                assertThat(it).startsWith("lab/spec.xml:4: ").contains("outside the moduleFolder"),
            it -> assertThat(it).startsWith("lab/spec.xml:5: ").contains("'builtin:firewall FILE'"),
            it -> assertThat(it).startsWith("lab/spec.xml:6: ").contains("speed"));
  }

  @Test
  void findsThoseFilesInAnotherFolderIfTold() throws Exception {
    Files.copy(Checkout.FIREWALL_EXAMPLE, folder.resolve("spec.xml"));
    String rules = Checkout.FIREWALL_EXAMPLE.getParent().toString();

    assertThat(Launcher.in(folder).call("check", "spec.xml").status()).isEqualTo(1);
    assertThat(
            Launcher.in(folder).call("check", "--module-folder", rules, "spec.xml").successfulOut())
        .contains("spec.xml: valid");
  }

  @Test
  void takesInvariantsToo() throws Exception {
    Files.writeString(folder.resolve("typo"), "invariants 1\nno loop");
    Path example = Checkout.ROOT.resolve("examples/invariants/tree.invariants");

    Outcome outcome = Launcher.in(folder).call("check", example.toString(), "typo");

    assertThat(outcome.out()).contains("valid, with 5 invariants to monitor");
    assertThat(outcome.err()).startsWith("typo:2: expected 'loops' or 'black holes'");
  }

  @Test
  void reportsEachWrongFileAndGoesOn() throws Exception {
    Files.writeString(
        folder.resolve("@typo.xml"),
        "<CompositionSpecification>\n<Moduls/></CompositionSpecification>");

    Outcome outcome =
        Launcher.in(folder)
            .call("check", "@typo.xml", "absent.xml", ".", Checkout.FIREWALL_EXAMPLE.toString());

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out()).contains("composition.xml: valid");
    assertThat(outcome.err().lines())
        .containsExactly(
            "@typo.xml:2: <Moduls> does not belong in <CompositionSpecification>; did you mean 'Modules'?",
            "absent.xml: no such file",
            ".: this is a folder, not a file");
  }

  @Test
  void tellsATopologyFromASpecification() throws Exception {
    Files.writeString(
        folder.resolve("net.xml"),
        "<Topology><Switches><Switch id='a' dpid='1'/></Switches></Topology>");

    assertThat(Launcher.in(folder).call("check", "net.xml").successfulOut())
        .contains("net.xml: valid, with 1 switch, 0 links and 0 hosts");
  }
}
