package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.topology.TopologyService;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listRules",
    description = "Lists the end-to-end rules with their paths, conflicts and counts.")
public final class ListRules extends NetIdeCommand {
  @Reference EndToEndRules rules;
  @Reference TopologyService topology;

  @Override
  void run(PrintStream out) {
    List<RuleStatus> all = rules.list();
    if (all.isEmpty()) {
      out.println("There is no end-to-end rule.");
    }
    all.forEach(status -> RuleReport.describe(status, topology.current()).forEach(out::println));
  }
}
