package org.netengine.caos.explain;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.ModuleState;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.netengine.netip.DatapathId;

/** The switches and their rules, as values that may leave the event loop. */
public final class Listings {
  private final Map<DatapathId, Datapath> datapaths;

  public Listings(Map<DatapathId, Datapath> datapaths) {
    this.datapaths = datapaths;
  }

  public List<SwitchStatus> switches() {
    return datapaths.values().stream()
        .filter(datapath -> datapath.channel().isConnected())
        .map(Datapath::status)
        .sorted(Comparator.comparing(SwitchStatus::datapath))
        .toList();
  }

  public List<ModuleRule> moduleRules(DatapathId id) {
    return Stream.ofNullable(datapaths.get(id))
        .flatMap(datapath -> datapath.allTables().stream())
        .flatMap(
            tables ->
                tables.pipeline().select(RuleFilter.EVERYTHING).stream()
                    .map(rule -> describe(tables.member(), rule)))
        .toList();
  }

  public static ModuleRule describe(ModuleState member, Rule rule) {
    return new ModuleRule(
        member.name(),
        rule.table(),
        rule.priority(),
        rule.match(),
        rule.instructions().toString(),
        rule.cookie(),
        rule.idleTimeout(),
        rule.hardTimeout(),
        rule.packets(),
        rule.bytes());
  }

  public List<ComposedRule> composedRules(DatapathId id) {
    Datapath datapath = datapaths.get(id);
    return datapath == null ? List.of() : datapath.flat().describe();
  }

  /** Completes when the counters of a switch's rules have been read. */
  public CompletableFuture<Void> refresh(DatapathId id) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    Datapath datapath = datapaths.get(id);
    if (datapath == null) {
      done.complete(null);
    } else {
      datapath.target().readCounters(() -> done.complete(null));
    }
    return done;
  }
}
