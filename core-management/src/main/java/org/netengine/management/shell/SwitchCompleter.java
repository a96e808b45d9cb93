package org.netengine.management.shell;

import java.util.List;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.netengine.api.composition.Composer;

/** Completes the ids of connected switches. */
@Service
public final class SwitchCompleter implements Completer {
  @Reference Composer composer;

  @Override
  public int complete(Session session, CommandLine line, List<String> candidates) {
    List<String> ids =
        composer.switches().stream().map(status -> status.datapath().toString()).toList();
    return new StringsCompleter(ids).complete(session, line, candidates);
  }
}
