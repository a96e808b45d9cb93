package org.netengine.composition.spec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;

class RefusalTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <ModuleCall module="firewal"/>                   | is no declared module; did you mean 'firewall'?
          <ModulCall module="firewall"/>                   | did you mean 'ModuleCall'?
          <ModuleCall modul="firewall"/>                   | did you mean 'module'?
          <ModuleCall/>                                    | <ModuleCall> needs the attribute module
          <ModuleCall module="firewall" id="other"/>       | they differ
          <ModuleCall id="firewall" priority="high"/>      | priority: 'high' is no whole number
          <ModuleCall id="firewall" allowVetoResult="ja"/> | expected one of: 0, 1, false, true
          <ModuleCall id="firewall">first</ModuleCall>     | the text 'first' does not belong
          <ParallelCall resolutionPolicy="priorty"/>       | did you mean 'priority'?
          <ParallelCall resolver="mine"/>                  | asks a resolver
          <Sequence priority="1"/>                         | only directly inside a <ParallelCall>
          <Sequence><Loop><Anything/></Loop></Sequence>    | <Loop> does not belong in <Sequence>
          <Sequence xmlns="urn:other"><Sequence/></Sequence> | the namespace 'urn:other'
          <Branch><If/></Branch>                           | needs a <BranchCondition>
          <Branch><BranchCondition/></Branch>              | needs an <If>
          <Branch><BranchCondition/><If/><If/></Branch>    | may hold only one <If>
          <ModuleCall id="firewall" dpid="1"><CallCondition datapaths="2"/></ModuleCall> | can never hold
          <!-- nothing -->                                 | calls nothing
          """)
  void oneMistakeInTheCompositionMakesOneMessage(String steps, String cause) {
    assertThat(Samples.problems(Samples.composing(steps)))
        .singleElement()
        .asString()
        .startsWith("spec.xml:3: ")
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <Module id="a"/><Module id=" a "/>                                 | 'a' is already declared on line 2
          <Module/>                                                          | needs the attribute id
          <Module id="a&#10;b"/>                                             | 'a?b' holds a line break
          <Module id="main"><recovery type="replace">mian</recovery></Module> | did you mean 'main'?
          <Module id="a"><recovery type="replace"/></Module>                 | the name is missing
          <Module id="a"><recovery type="replace">a</recovery></Module>      | cycle: a -> a
          <Module id="a"><recovery type="restart">b</recovery></Module>      | takes no text
          <Module id="a"><liveliness type="timeout">3s</liveliness></Module> | is no whole number
          <Module id="a"><liveness type="ofPing"/></Module>                  | did you mean 'liveliness'?
          <Module id="a"><state type="keep">remove</state></Module>          | says both
          <Module id="a" deadTimeOut="1"><recovery type="restart"/></Module> | give either
          """)
  void oneMistakeInTheModulesMakesOneMessage(String modules, String cause) {
    assertThat(Samples.problems(Samples.document(modules, "")))
        .singleElement()
        .asString()
        .startsWith("spec.xml:2: ")
        .contains(cause);
  }

  @Test
  void aLongerStandbyCycleIsReportedOnce() {
    String xml =
        Samples.everything()
            .replace("<recovery type=\"restart\"/>", "<recovery type=\"replace\">guard</recovery>");

    assertThat(Samples.problems(xml))
        .containsExactly("spec.xml:4: standbys form a cycle: guard -> réserve -> guard");
  }

  @Test
  void allProblemsComeAtOnceEachWithItsOwnLine() {
    String xml =
        """

        <?xml version="1.0"?>
        <CompositionSpecification>
          <Modules>
            <Module proactive="maybe"
                    colour="red"
                    id="a"/>
          </Modules>
          <Composition><ModuleCall
              module="b"/></Composition>
        </CompositionSpecification>
        """;

    assertThat(Samples.problems(xml.replace("\n", "\r\n")))
        .map(problem -> problem.split(" ")[0])
        .containsExactly("spec.xml:5:", "spec.xml:6:", "spec.xml:10:");
  }

  @Test
  void anExternalEntityIsNeverRead(@TempDir Path folder) throws Exception {
    Path other = Files.writeString(folder.resolve("other.txt"), "content");
    String xml =
        "<!DOCTYPE x [<!ENTITY e SYSTEM '%s'>]>".formatted(other.toUri())
            + Samples.document("<Module id='a'><state>&e;</state></Module>", "");

    assertThat(Samples.problems(xml))
        .containsExactly("spec.xml:1: a DOCTYPE is not allowed, nor are its entities");
  }

  @Test
  void anotherKindOfFileIsRefusedInOneLine() {
    assertThat(Samples.problems("<html><body/></html>"))
        .containsExactly("spec.xml:1: the root element is <html>, not <CompositionSpecification>");
    assertThat(Samples.problems(" \n")).containsExactly("spec.xml:1: the file is empty");
  }

  @Test
  void anUndeclaredLegacyEncodingIsNotGuessed() {
    assertThat(Samples.problems(Samples.everything().getBytes(ISO_8859_1)))
        .singleElement()
        .asString()
        .startsWith("spec.xml:11: this line is not valid UTF-8");
  }

  @Test
  void limitsHoldExactly() throws Exception {
    Samples.read(nested(62));
    Samples.read(Samples.composing("<Sequence/>".repeat(1996)));

    assertThat(Samples.problems(nested(63)))
        .containsExactly("spec.xml:3: elements nest deeper than the limit of 64");
    assertThat(Samples.problems(Samples.composing("<Sequence/>".repeat(1997))))
        .containsExactly("spec.xml:3: the file has more than the limit of 2000 elements");
    assertThat(Samples.problems(new byte[Specification.MAX_BYTES + 1]))
        .containsExactly("spec.xml:1: the file is larger than the limit of 1 MiB");
  }

  @Test
  void aDamagedFileIsReadOrRefusedButNeverCrashesTheReader() {
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      byte[] xml = Samples.everything().getBytes(UTF_8);
      xml[random.nextInt(xml.length)] = xml[random.nextInt(xml.length)];
      try {
        assertThat(Samples.READER.read("spec.xml", xml).modules()).hasSize(3);
      } catch (SpecificationException e) {
        assertThat(e.getMessage().lines()).allMatch(line -> line.matches("spec.xml:[1-9]\\d*: .+"));
      }
    }
  }

  private static String nested(int depth) {
    return Samples.composing("<Sequence>".repeat(depth) + "</Sequence>".repeat(depth));
  }
}
