package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Verifier;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.Json;
import org.netengine.management.json.NetworkJson;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "verify",
    description =
        "Shows how each invariant stands, with a packet, its path and the modules to blame for each violation. Fails unless all hold.")
public final class Verify extends NetIdeCommand {
  @Argument(name = "file", description = "Invariants to check once, instead of those in force")
  @Completion(FileCompleter.class)
  @Nullable String file;

  @Option(name = "--json", description = ListingCommand.JSON)
  boolean json;

  @Reference Verifier verifier;
  @Reference TopologyService topology;
  @Reference Session session;

  @Override
  void run(PrintStream out) throws CommandException, SpecificationException {
    List<Finding> findings = findings();
    if (json) {
      out.println(Json.write(NetworkJson.invariants(findings)));
    } else {
      print(findings, out);
    }
    long failed = findings.stream().filter(finding -> !finding.passes()).count();
    if (failed > 0) {
      throw new CommandException(failed + " of " + findings.size() + " invariants failed");
    }
  }

  private void print(List<Finding> findings, PrintStream out) {
    if (file == null) {
      out.println(LoadInvariants.describe(verifier.regime()));
    }
    FlowText text = new FlowText(topology.current());
    findings.forEach(finding -> text.lines(finding).forEach(out::println));
  }

  private List<Finding> findings() throws CommandException, SpecificationException {
    if (file == null) {
      return verifier.verify();
    }

    return verifier.verify(file, UserFile.read(session, file, Verifier.MAX_BYTES));
  }
}
