package org.netengine.management.shell;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.netengine.api.composition.Composer;
import org.netengine.api.network.Network;
import org.netengine.management.text.Text;

/** Completes the names of modules. */
@Service
public final class ModuleCompleter implements Completer {
  @Reference Composer composer;
  @Reference Network network;

  /** Every module that is declared or has announced itself. */
  static Set<String> names(Composer composer, Network network)
      throws CommandException, InterruptedException {
    Set<String> names = new TreeSet<>(composer.status().roles().keySet());
    NetIdeCommand.onLoop(network, network::modules).forEach(module -> names.add(module.name()));
    return names;
  }

  @Override
  public int complete(Session session, CommandLine line, List<String> candidates) {
    try {
      List<String> names = names(composer, network).stream().map(Text::printable).toList();
      return new StringsCompleter(names).complete(session, line, candidates);
    } catch (CommandException e) {
      return -1;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return -1;
    }
  }
}
