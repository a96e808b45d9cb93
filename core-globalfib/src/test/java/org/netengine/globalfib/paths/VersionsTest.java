package org.netengine.globalfib.paths;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.Version;
import org.netengine.globalfib.lab.Fabric;
import org.netengine.globalfib.lab.Lab;

class VersionsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Version.class)
  void aRuleCarriesPacketsOverSwitchesOfEveryVersion(Version version) throws Exception {
    try (Rules rules = new Rules(new Lab(folder, 60_000));
        Fabric fabric = new Fabric(rules.lab.address(), version, 3, 3).cable("1/2-2/2 2/3-3/2")) {
      rules.lab.compose(Rules.MODULE + "/>");
      fabric.connect();
      rules.awaitSwitches(3);
      rules.add("web from:1/1 to:3/1 match:tcp rewrite:mod_tp_dst:81");

      fabric.send("1/1", "tcp,tp_dst=80");

      Lab.eventually()
          .untilAsserted(
              () ->
                  assertThat(fabric.deliveries())
                      .map(it -> it.port() + " " + it.packet().get(Field.TCP_DST))
                      .containsExactly("0x3/1 81"));
    }
  }
}
