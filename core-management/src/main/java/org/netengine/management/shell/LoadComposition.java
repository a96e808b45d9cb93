package org.netengine.management.shell;

import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.netengine.api.composition.Composer;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "loadComposition",
    description =
        "Validates a specification and loads it. If one runs already, the new one takes over once its modules are connected.")
public final class LoadComposition extends NetIdeCommand {
  @Argument(name = "file", description = "The specification", required = true)
  @Completion(FileCompleter.class)
  String file = "";

  @Option(name = "--dry-run", description = "Only says what would change")
  boolean dryRun;

  @Reference Composer composer;
  @Reference Session session;

  @Override
  void run(PrintStream out) throws CommandException, SpecificationException {
    byte[] xml = UserFile.read(session, file, Specification.MAX_BYTES);

    if (dryRun) {
      ChangeReport.previewed(file, composer.preview(file, xml)).forEach(out::println);
    } else {
      out.println(ChangeReport.loaded(composer.load(file, xml)));
    }
  }
}
