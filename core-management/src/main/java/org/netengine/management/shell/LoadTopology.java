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
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyFile;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "loadTopology",
    description = "Validates a topology file, and loads it in the place of the one before.")
public final class LoadTopology extends NetIdeCommand {
  @Argument(name = "file", description = "The topology", required = true)
  @Completion(FileCompleter.class)
  String file = "";

  @Reference TopologyFile topology;
  @Reference Session session;

  @Override
  void run(PrintStream out) throws CommandException, SpecificationException {

    Topology declared = topology.load(file, UserFile.read(session, file, Specification.MAX_BYTES));
    out.println("Loaded " + declared + ".");
  }
}
