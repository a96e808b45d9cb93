package org.netengine.globalfib.paths.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.paths.Constraints;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.Topology;

class ConstraintMergeTest {
  private static Constraints of(String path, String via) throws RuleException {
    return RuleText.parse(
            Map.of("name", "r", "from", "1/1", "to", "4/1", "path", path, "via", via),
            Topology.EMPTY)
        .constraints();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''      | 2     | 3     | 2;3
          ''      | 2,3   | 3,5   | 3
          ''      | 2;5   | 3;5;6 | 2;3;5;6
          ''      | 2;3   | 3;2   |
          1,3,2,4 | 2     | 3     | 3;2
          1,2,4   | ''    | 3     |
          """)
  void waypointsMergeUnlessTheirOrdersOrThePathForbidIt(
      String path, String first, String second, String both) throws RuleException {
    assertThat(ConstraintMerge.of(of(path, first), of("", second)))
        .isEqualTo(both == null ? Optional.empty() : Optional.of(of(path, both)));
  }

  @Test
  void twoPathsDoNotMerge() throws RuleException {
    assertThat(ConstraintMerge.of(of("1,2,4", ""), of("1,3,4", ""))).isEmpty();
  }
}
