package org.netengine.caos.datapath;

import org.netengine.caos.cache.ComposedRules;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.table.Rule;

/**
 * Carries changes of the modules' tables to the cache, and reports removed rules to their modules.
 */
final class TableChanges implements ModuleTables.Listener {
  private final SwitchChannel channel;
  private final ComposedRules cache;
  private final Modes modes;

  TableChanges(SwitchChannel channel, ComposedRules cache, Modes modes) {
    this.channel = channel;
    this.cache = cache;
    this.modes = modes;
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    cache.ruleAdded(tables.pipeline().table(rule.table()), rule);
  }

  @Override
  public void resetting(ModuleTables tables, Rule rule) {
    cache.counters().discardUnread(rule);
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    cache.ruleChanged(tables.pipeline().table(rule.table()), rule);
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    // In direct mode the switch makes the report.
    if (tables.wantsReport(rule, reason) && modes.ownedBy(tables) == null) {
      long now = channel.now();
      cache.whenCounted(() -> report(tables, rule, reason, now));
    }
    modified(tables, rule);
  }

  private void report(ModuleTables tables, Rule rule, FlowRemoved.Reason reason, long removedAt) {
    try {
      tables.deliver(FlowRemoved.encode(tables.version(), rule, reason, removedAt));
    } catch (OpenFlowException e) {
      channel.report("not_translated", () -> "the removal of " + rule + ": " + e.getMessage());
    }
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    cache.groupChanged(tables.pipeline().groups(), id);
  }
}
