package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelsCommandIT {
  private static final String CLOS =
      Checkout.ROOT.resolve("examples/traffic-engineering/clos.xml").toString();

  @TempDir Path folder;

  private Outcome labels(String... arguments) throws Exception {
    return Launcher.in(folder)
        .call(Stream.concat(Stream.of("labels"), Stream.of(arguments)).toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(strings = {"best", "greedy", "exact"})
  void theRulesInTheJsonForwardEveryPathInIt(String method) throws Exception {
    JsonNode json =
        new ObjectMapper().readTree(labels(CLOS, "--json", "--method", method).successfulOut());
    assertThat(json.fieldNames()).toIterable().containsExactly("paths", "rules");
    assertThat(json.get("paths")).hasSize(4 * (2 + 2 * 8));
    for (JsonNode path : json.get("paths")) {
      long label = path.get("label").asLong();
      assertThat(label).isBetween(0L, 0xFFFF_FFFFL);
      JsonNode switches = path.get("switches");
      assertThat(switches.get(0).asText()).startsWith("rack");
      for (int hop = 0; hop < switches.size(); hop++) {
        Set<JsonNode> next = new HashSet<>();
        for (JsonNode rule : json.get("rules")) {
          if (rule.get("switch").equals(switches.get(hop))
              && (label & rule.get("mask").asLong()) == rule.get("value").asLong()) {
            next.add(rule.get("next"));
          }
        }
        assertThat(next)
            .containsExactlyElementsOf(Stream.ofNullable(switches.get(hop + 1)).toList());
      }
    }
  }

  @Test
  void itSumsUpOrSaysWhyItCannot() throws Exception {
    assertThat(labels(CLOS).successfulOut())
        .contains("72 paths need 32 rules on 32 directed links");
    Outcome narrow = labels(CLOS, "--json", "--bits", "4");
    assertThat(narrow.status()).isEqualTo(1);
    assertThat(narrow.out()).isEmpty();
    assertThat(narrow.err()).contains("cannot fit in 4 bits");
    assertThat(labels(CLOS, "--bits", "33").status()).isEqualTo(2);
    assertThat(labels("missing.xml").err()).contains("missing.xml: no such file");
  }
}
