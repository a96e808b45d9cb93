package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.spec.Specification;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "rollback",
    description =
        "Withdraws the specification that waits or, if none does, returns to the previous one.")
public final class Rollback extends NetIdeCommand {
  @Reference Composer composer;

  @Override
  void run(PrintStream out) throws CommandException {
    Optional<Specification> waiting = composer.status().waiting();
    CompositionStatus status =
        composer
            .rollBack()
            .orElseThrow(() -> new CommandException("there is no previous specification"));
    waiting.ifPresent(
        withdrawn -> out.println(Text.printable(withdrawn.source()) + " no longer waits."));
    out.println(ChangeReport.loaded(status));
  }
}
