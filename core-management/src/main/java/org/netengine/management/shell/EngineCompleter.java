package org.netengine.management.shell;

import java.util.List;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Network;

/** Completes the names of the cluster's engines. */
@Service
public final class EngineCompleter implements Completer {
  @Reference Network network;

  @Override
  public int complete(Session session, CommandLine line, List<String> candidates) {
    List<String> names =
        network.cluster().stream()
            .flatMap(it -> it.engines().stream())
            .map(EngineId::name)
            .toList();
    return new StringsCompleter(names).complete(session, line, candidates);
  }
}
