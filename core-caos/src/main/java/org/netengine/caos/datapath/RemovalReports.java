package org.netengine.caos.datapath;

import java.util.function.Supplier;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.targets.Target;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.Rule;

/** Sends modules the FLOW_REMOVED messages that the switch does not. */
final class RemovalReports implements ModuleTables.Listener {
  private final SwitchChannel channel;
  private final Supplier<Target> target;

  RemovalReports(SwitchChannel channel, Supplier<Target> target) {
    this.channel = channel;
    this.target = target;
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    // In direct mode the switch makes the report.
    if (tables.wantsReport(rule, reason) && !target.get().isOwnedBy(tables)) {
      long now = channel.now();
      target.get().whenCounted(() -> report(tables, rule, reason, now));
    }
  }

  private void report(ModuleTables tables, Rule rule, FlowRemoved.Reason reason, long removedAt) {
    try {
      tables.deliver(FlowRemoved.encode(tables.version(), rule, reason, removedAt));
    } catch (OpenFlowException e) {
      channel.report("not_translated", () -> "the removal of " + rule + ": " + e.getMessage());
    }
  }
}
