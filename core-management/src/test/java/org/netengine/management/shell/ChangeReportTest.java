package org.netengine.management.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.netengine.api.composition.Preview;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

class ChangeReportTest {
  @Test
  void aPreviewListsEachChange() {
    SwitchStatus now =
        new SwitchStatus(
            new DatapathId(1), Version.OF_13, "shim", true, List.of("Hub"), 2, 3, 0, 0);
    Preview preview =
        new Preview(
            List.of("Nat", "Router"),
            List.of("Hub"),
            List.of(),
            true,
            List.of("Nat"),
            List.of(new Preview.SwitchChange(now, false, List.of("Nat", "Router"), 3)));

    assertThat(ChangeReport.previewed("lab.xml", preview))
        .containsExactly(
            "lab.xml is valid, and was not loaded. It would:",
            "  add the modules Nat, Router",
            "  remove the modules Hub",
            "  change the composition",
            "  take switch "
                + now.datapath()
                + " from direct (Hub) to composed (Nat, Router); rules deleted: 3",
            "Not connected: Nat");
  }

  @Test
  void aPreviewOfNoChangeSaysSo() {
    Preview preview = new Preview(List.of(), List.of(), List.of(), false, List.of(), List.of());

    assertThat(ChangeReport.previewed("lab.xml", preview))
        .containsExactly("lab.xml is valid, and was not loaded. It would change nothing.");
  }
}
