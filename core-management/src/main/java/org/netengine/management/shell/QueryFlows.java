package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.flows.QueryException;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.NetworkJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "query",
    description = "Lists the end-to-end flows that a query selects.")
public final class QueryFlows extends ListingCommand {
  @Argument(
      name = "query",
      description =
          "Such as 'in = s1 and tcp_dst intersects 1..1023'. The relations are equals (=), covers (<), within (>), disjoint and intersects",
      required = true,
      multiValued = true)
  List<String> words = List.of();

  @Option(name = "--limit", description = ListIntents.LIMIT)
  int limit = ListIntents.DEFAULT_LIMIT;

  @Reference FlowDatabase flows;
  @Reference TopologyService topology;

  @Override
  JsonNode document() throws CommandException {
    return NetworkJson.flows(select());
  }

  @Override
  void print(PrintStream out) throws CommandException {
    new FlowText(topology.current()).print(select(), out, "No flow matches.");
  }

  private FlowDatabase.Listing select() throws CommandException {
    String query = String.join(" ", words);
    try {
      return flows.select(query, ListIntents.checked(limit));
    } catch (QueryException e) {
      throw new CommandException(
          "%s%n  %s%n  %s^"
              .formatted(e.getMessage(), Text.printable(query), " ".repeat(e.position())),
          e);
    }
  }
}
