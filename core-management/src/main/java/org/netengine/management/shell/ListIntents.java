package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.NetworkJson;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "listIntents",
    description = "Lists the end-to-end flows that the rules make, from every edge port.")
public final class ListIntents extends ListingCommand {
  static final int DEFAULT_LIMIT = 1000;
  static final String LIMIT = "The most flows to show; 1000 by default";
  private static final int MAX_LIMIT = 100_000;

  @Option(name = "--limit", description = LIMIT)
  int limit = DEFAULT_LIMIT;

  @Reference FlowDatabase flows;
  @Reference TopologyService topology;

  static int checked(int limit) throws CommandException {
    if (limit < 0 || limit > MAX_LIMIT) {
      throw new CommandException("--limit must be from 0 to " + MAX_LIMIT);
    }
    return limit;
  }

  @Override
  JsonNode document() throws CommandException {
    return NetworkJson.flows(flows.all(checked(limit)));
  }

  @Override
  void print(PrintStream out) throws CommandException {
    FlowDatabase.Listing listing = flows.all(checked(limit));
    new FlowText(topology.current()).print(listing, out, "No edge port is up.");
  }
}
