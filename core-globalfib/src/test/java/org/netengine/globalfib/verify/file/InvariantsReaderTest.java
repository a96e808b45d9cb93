package org.netengine.globalfib.verify.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.flows.Verifier;
import org.netengine.api.spec.SpecificationException;
import org.netengine.globalfib.verify.Invariant;
import org.netengine.globalfib.verify.Invariants;

class InvariantsReaderTest {
  private static final String FILE =
      """
      # Guests stay out
      invariants 1
      mode enforce

      group guests = s1/1, h2  # two of them
      no loops
      waypoint from guests, s3 to any via s4, s5 then s6/1 for tcp,tp_dst=22
      """;

  private static Invariants read(String text, Charset charset) throws SpecificationException {
    return InvariantsReader.read("f", text.getBytes(charset));
  }

  private static void assertMeansTheFile(Invariants read) {
    assertThat(read.enforced()).isTrue();
    assertThat(read.all())
        .map(Invariant::kind)
        .containsExactly(Invariant.Kind.NO_LOOPS, Invariant.Kind.WAYPOINT);
    Invariant waypoint = read.all().get(1);
    assertThat(List.of(waypoint.from(), waypoint.to(), waypoint.via()).toString())
        .isEqualToIgnoringCase("[[s1/1, h2, s3], [], [[s4, s5], [s6/1]]]");
    assertThat(waypoint.packets()).hasToString("eth_type=0x0800,ip_proto=6,tcp_dst=22");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void anyUnicodeReadsAlikeWithOrWithoutItsMark(String name) throws SpecificationException {
    Charset charset = Charset.forName(name);

    assertMeansTheFile(read(FILE, charset));
    assertMeansTheFile(read("\uFEFF" + FILE, charset));
    assertThat(InvariantsReader.recognizes(("\uFEFF" + FILE).getBytes(charset))).isTrue();
  }

  @Test
  void lineEndsSpacesAndLetterCaseMakeNoDifference() throws SpecificationException {
    for (String variant :
        List.of(
            FILE.replace("\n", "\r\n"),
            FILE.replace("\n", "\r"),
            FILE.strip(),
            FILE.replace(" ", " \t\u00a0").replace("\n", " \n  "),
            FILE.replace(",", " , ").replace("=", " = "),
            FILE.replace(", ", ",").replace(" = ", "="),
            FILE.toUpperCase(Locale.ROOT))) {
      assertMeansTheFile(read(variant, StandardCharsets.UTF_8));
    }
  }

  @Test
  void aLegacyCodePageMattersOnlyOutsideComments() throws SpecificationException {
    assertMeansTheFile(read(FILE + "# Gäste", StandardCharsets.ISO_8859_1));
    assertThatThrownBy(() -> read(FILE + "isolate from gäste to any", StandardCharsets.ISO_8859_1))
        .hasMessage("f:8: this line is not valid text: save the file as UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          isolat from a to b                  | did you mean 'isolate'?
          no loop                             | expected 'loops' or 'black holes', but found 'loop'
          no loops please                     | expected 'for' or the end of the line
          isolate a to b                      | expected 'from', but found 'a'
          isolate from a b to c               | expected 'to', but found 'b'
          isolate from to b                   | a host or a group, but found 'to'
          isolate from s1/x to b              | but found 's1/x'
          reach from a to b for               | but the line ends
          reach from a to b for tp_dst=22     | tp_dst needs a match that selects tcp
          reach from a to b for in_port=1     | name ports after 'from'
          waypoint from a to b                | expected 'via'
          mode monitor                        | the mode is given twice
          group guests = a                    | define a group once, before it is used
          group s3 = a                        | define a group once, before it is used
          group any = a                       | expected a name for the group
          """)
  void aWrongLineIsNamedWithItsCause(String line, String cause) {
    assertThatThrownBy(() -> read(FILE + line, StandardCharsets.UTF_8))
        .hasMessageStartingWith("f:8: ")
        .hasMessageContaining(cause);
  }

  @Test
  void everyWrongLineIsReportedAtOnce() {
    assertThatThrownBy(() -> read("invariants 1\nmode x\nno loops\nno", StandardCharsets.UTF_8))
        .hasMessageMatching("f:2: .*\nf:4: .*");
  }

  @Test
  void onlyThisVersionOfTheFormatIsRead() {
    assertThatThrownBy(() -> read("\ninvariants 2\nnew things", StandardCharsets.UTF_8))
        .hasMessage("f:2: this release reads version 1 of the format, not '2'");
    for (String text : List.of("", "no loops")) {
      assertThatThrownBy(() -> read(text, StandardCharsets.UTF_8))
          .hasMessage("f:1: the file must begin with 'invariants 1'");
    }
  }

  @Test
  void aFilePastALimitIsRefused() {
    assertThatThrownBy(() -> read(FILE + "no loops\n".repeat(999), StandardCharsets.UTF_8))
        .hasMessage("f:1006: the limit is 1000 invariants");
    assertThatThrownBy(() -> read(" ".repeat(Verifier.MAX_BYTES + 1), StandardCharsets.UTF_8))
        .hasMessageContaining("over the limit");
  }
}
