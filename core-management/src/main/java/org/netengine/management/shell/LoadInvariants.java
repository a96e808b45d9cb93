package org.netengine.management.shell;

import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.netengine.api.flows.Verifier;
import org.netengine.api.spec.SpecificationException;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "loadInvariants",
    description =
        "Validates a file of invariants, and puts them in force in the mode that it names.")
public final class LoadInvariants extends NetIdeCommand {
  @Argument(name = "file", description = "The invariants", required = true)
  @Completion(FileCompleter.class)
  String file = "";

  @Reference Verifier verifier;
  @Reference Session session;

  @Override
  void run(PrintStream out) throws CommandException, SpecificationException {

    out.println(describe(verifier.load(file, UserFile.read(session, file, Verifier.MAX_BYTES))));
  }

  static String describe(Verifier.Regime regime) {
    int count = regime.invariants().size();
    return "%s %d %s of %s."
        .formatted(
            regime.enforced() ? "Enforcing" : "Monitoring",
            count,
            count == 1 ? "invariant" : "invariants",
            Text.printable(regime.source()));
  }
}
