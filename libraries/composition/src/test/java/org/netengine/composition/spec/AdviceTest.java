package org.netengine.composition.spec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.spec.SpecificationException;

class AdviceTest {
  private static List<String> advice(String first, String composition)
      throws SpecificationException {
    String xml =
        "<CompositionSpecification><Modules>\n%s\n<Module id='b'/></Modules><Composition>%s</Composition></CompositionSpecification>";
    return Advice.on(
        new SpecificationReader()
            .readWithLines(
                "spec.xml",
                xml.formatted(
                        first,
                        composition
                            .replace("[a]", "<ModuleCall module='a'/>")
                            .replace("[b]", "<ModuleCall module='b'/>"))
                    .getBytes(UTF_8)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <Module id='a'/> | [a] | 'b' is never called, and is no
      <Module id='a'><CallCondition ipProto='udp'/></Module> | <ModuleCall module='a'><CallCondition tcpDst='80'/></ModuleCall>[b] | 'a' is never called: no packet
      <Module id='a'><CallCondition datapaths='1'/></Module> | [b]<ModuleCall module='a' dpid='2'/> | 'a' is never called: no packet
      <Module id='a'><CallCondition events='flowMod'/></Module> | [a][b] | 'a' is never called: no packet
      <Module id='a'/> | <Branch><BranchCondition events='packetIn'/><If>[a]</If><Else>[b]</Else></Branch> | 'b' is never called: no packet
      <Module id='a' emptyResultAction='drop'/> | <ParallelCall>[a][b]</ParallelCall> | 'b' can never win a conflict: 'a' comes before
      """)
  void aModuleWithNoEffectIsNamedWithTheCause(String first, String composition, String warning)
      throws Exception {
    assertThat(advice(first, composition))
        .singleElement()
        .asString()
        .startsWith(
            "spec.xml:%d: warning: module %s"
                .formatted(warning.startsWith("'a'") ? 2 : 3, warning));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      <Module id='a'/> | <ParallelCall>[a][b]</ParallelCall>
      <Module id='a'><recovery type='replace'>b</recovery></Module> | [a]
      <Module id='a'><CallCondition events='flowMod'/></Module> | [b][a]
      <Module id='a'><CallCondition tcpDst='80'/></Module> | <Branch><BranchCondition tcpDst='8080'/><If>[b][a]</If></Branch>
      <Module id='a' emptyResultAction='drop'/> | <ParallelCall>[a]<ModuleCall module='b' allowVetoResult='true'/></ParallelCall>
      <Module id='a' emptyResultAction='drop'/> | <ParallelCall>[a]<ModuleCall module='b' priority='1'/></ParallelCall>
      <Module id='a' emptyResultAction='drop'><CallCondition inPort='1'/></Module> | <ParallelCall>[a][b]</ParallelCall>
      """)
  void aModuleThatCanHaveItsWayGetsNoWarning(String first, String composition) throws Exception {
    assertThat(advice(first, composition)).isEmpty();
  }
}
