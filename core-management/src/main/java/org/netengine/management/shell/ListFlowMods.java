package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import java.util.Set;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.network.Network;
import org.netengine.management.json.EngineJson;
import org.netengine.management.json.Json;
import org.netengine.management.text.Text;
import org.netengine.netip.DatapathId;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listFlowMods",
    description =
        "Lists the rules in each module's own tables, and the composed rules in each switch.")
public final class ListFlowMods extends ListingCommand {
  @Option(name = "--switch", description = "Only this switch: 42, 0x2a or 00:00:00:00:00:00:00:2a")
  @Completion(SwitchCompleter.class)
  @Nullable String datapath;

  @Option(name = "--module", description = "Only this module's rules, and those that it decided")
  @Completion(ModuleCompleter.class)
  @Nullable String module;

  @Reference Composer composer;
  @Reference Network network;

  @Override
  JsonNode document() throws CommandException, InterruptedException {
    checkModule();
    return Json.array(
        chosenSwitches(),
        status ->
            EngineJson.rules(
                status.datapath(),
                chosenModuleRules(status.datapath()),
                chosenComposedRules(status.datapath())));
  }

  @Override
  void print(PrintStream out) throws CommandException, InterruptedException {
    checkModule();
    List<SwitchStatus> switches = chosenSwitches();
    if (switches.isEmpty()) {
      out.println("No switch is connected.");
    }
    for (SwitchStatus status : switches) {
      out.println("Switch " + status.datapath() + ", rules of the modules");
      moduleRules(status.datapath()).print(out, "None.");
      out.println();
      out.println("Switch " + status.datapath() + ", composed rules");
      composedRules(status.datapath())
          .print(out, status.direct() ? "None: the switch is in direct mode." : "None.");
      out.println();
    }
  }

  private void checkModule() throws CommandException, InterruptedException {
    Set<String> known = ModuleCompleter.names(composer, network);
    if (module != null && !known.contains(module)) {
      throw new CommandException(
          "there is no module '" + Text.printable(module) + "'; known: " + Text.list(known));
    }
  }

  private List<SwitchStatus> chosenSwitches() throws CommandException {
    List<SwitchStatus> all = composer.switches();
    if (datapath == null) {
      return all;
    }
    DatapathId id;
    try {
      id = DatapathId.parse(datapath);
    } catch (IllegalArgumentException e) {
      throw new CommandException(Text.printable(e.getMessage()), e);
    }
    List<SwitchStatus> chosen =
        all.stream().filter(status -> status.datapath().equals(id)).toList();
    if (chosen.isEmpty()) {
      throw new CommandException("switch " + id + " is not connected");
    }
    return chosen;
  }

  private List<ModuleRule> chosenModuleRules(DatapathId id) {
    return composer.moduleRules(id).stream()
        .filter(rule -> module == null || module.equals(rule.module()))
        .toList();
  }

  private List<ComposedRule> chosenComposedRules(DatapathId id) {
    return composer.composedRules(id).stream()
        .filter(rule -> module == null || rule.decidedBy().contains(module))
        .toList();
  }

  private Table moduleRules(DatapathId id) {
    Table table =
        new Table(
            "Module",
            "Table",
            "Priority",
            "Match",
            "Instructions",
            "Cookie",
            "Idle",
            "Hard",
            "Packets",
            "Bytes");
    for (ModuleRule rule : chosenModuleRules(id)) {
      table.add(
          rule.module(),
          rule.table(),
          rule.priority(),
          rule.match(),
          rule.instructions(),
          "0x" + Long.toHexString(rule.cookie()),
          rule.idleTimeout(),
          rule.hardTimeout(),
          rule.packets(),
          rule.bytes());
    }
    return table;
  }

  private Table composedRules(DatapathId id) {
    Table table = new Table("Match", "Actions", "Decided by", "Packets");
    for (ComposedRule rule : chosenComposedRules(id)) {
      table.add(rule.match(), rule.actions(), Text.list(rule.decidedBy()), rule.packets());
    }
    return table;
  }
}
