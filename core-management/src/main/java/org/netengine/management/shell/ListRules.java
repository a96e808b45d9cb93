package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.EndToEndJson;
import org.netengine.management.json.Json;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listRules",
    description = "Lists the end-to-end rules with their paths, conflicts and counts.")
public final class ListRules extends ListingCommand {
  @Reference EndToEndRules rules;
  @Reference TopologyService topology;

  @Override
  JsonNode document() {
    return Json.array(rules.list(), EndToEndJson::rule);
  }

  @Override
  void print(PrintStream out) {
    List<RuleStatus> all = rules.list();
    if (all.isEmpty()) {
      out.println("There is no end-to-end rule.");
    }
    all.forEach(status -> RuleReport.describe(status, topology.current()).forEach(out::println));
  }
}
