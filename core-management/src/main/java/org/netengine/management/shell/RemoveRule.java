package org.netengine.management.shell;

import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "removeRule",
    description = "Removes an end-to-end rule.")
public final class RemoveRule extends NetIdeCommand {
  @Argument(name = "name", description = "The rule's name", required = true)
  String name = "";

  @Reference EndToEndRules rules;

  @Override
  void run(PrintStream out) throws CommandException {
    if (!rules.remove(name)) {
      throw new CommandException("there is no rule '" + Text.printable(name) + "'");
    }
    out.println("Removed " + Text.printable(name) + ".");
  }
}
