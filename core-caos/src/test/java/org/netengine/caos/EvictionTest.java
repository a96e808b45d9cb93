package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.flow.action.Action;
import org.netengine.netip.DatapathId;

class EvictionTest {
  @Test
  void aPeerThatHadTheNameOfABuiltInModuleLeavesNoRulesAndNoRecoveryBehind() {
    Testbed bed = Testbed.of(Testbed.sequence("hub"), "hub");
    TestModule peer = bed.attach("guard");
    peer.rule("", 1, Action.output(2));
    assertThat(bed.engine.listings().moduleRules(new DatapathId(1))).hasSize(1);

    // As the network does when a name is reserved.
    bed.whenWanted = () -> bed.engine.moduleDisconnected(peer);
    CompositionStatus status =
        bed.load(
            Testbed.sequence("guard"),
            "<Module id='guard' loaderIdentification='builtin:learning-switch'><recovery type='ignore'/></Module>");

    assertThat(status.roles()).containsEntry("guard", CompositionStatus.Role.ABSENT);
    assertThat(bed.engine.listings().moduleRules(new DatapathId(1))).isEmpty();
  }
}
