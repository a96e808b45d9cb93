package org.netengine.management.shell;

import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.network.Network;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "removeStaleModules",
    description = "Forgets the modules of backends that have fallen silent.")
public final class RemoveStaleModules extends NetIdeCommand {
  /** Three heartbeats. */
  private static final int USUAL_SILENCE_SECONDS = 15;

  @Argument(name = "seconds", description = "How long a backend must have been silent")
  int seconds = USUAL_SILENCE_SECONDS;

  @Reference Network network;

  @Override
  void run(PrintStream out) throws CommandException, InterruptedException {
    if (seconds < 1) {
      throw new CommandException("the silence must be at least 1 second, not " + seconds);
    }
    List<String> removed =
        onLoop(network, () -> network.removeStaleModules(Duration.ofSeconds(seconds)));
    out.println(
        removed.isEmpty()
            ? "No module has been silent for " + seconds + " s."
            : "Removed: " + Text.list(removed));
  }
}
