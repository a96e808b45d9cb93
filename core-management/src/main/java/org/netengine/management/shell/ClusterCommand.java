package org.netengine.management.shell;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.Network;
import org.netengine.management.text.Text;

/** What the commands for a cluster share. */
final class ClusterCommand {
  private ClusterCommand() {}

  static ClusterControl control(Network network) throws CommandException {
    return network
        .clusterControl()
        .orElseThrow(
            () ->
                new CommandException(
                    "this engine is alone; start it with --cluster to join others"));
  }

  static <T> T await(CompletableFuture<T> result) throws CommandException, InterruptedException {
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw new CommandException(
          Text.printable(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
  }

  static String describe(ClusterControl.Migration migration) {
    return Text.printable(
        "Switch %s has moved from %s to %s, in epoch %d. Its packets waited for at most %d ms."
            .formatted(
                migration.datapath(),
                migration.from(),
                migration.to(),
                migration.epoch(),
                migration.pause().toMillis() + 1));
  }
}
