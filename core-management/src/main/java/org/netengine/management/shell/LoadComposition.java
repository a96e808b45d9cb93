package org.netengine.management.shell;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.netengine.api.composition.Composer;
import org.netengine.api.composition.CompositionStatus;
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
  String file;

  @Reference Composer composer;
  @Reference Session session;

  @Override
  void run(PrintStream out) throws CommandException {
    CompositionStatus status;
    try (InputStream in = new FileInputStream(session.currentDir().resolve(file).toFile())) {
      status = composer.load(file, in.readNBytes(Specification.MAX_BYTES + 1));
    } catch (IOException e) {
      throw new CommandException("cannot read " + Text.printable(e.getMessage()), e);
    } catch (SpecificationException e) {
      throw new CommandException(e.getMessage(), e);
    }
    String name = Text.printable(file);
    String missing = Text.list(status.missing());
    if (status.waiting().isPresent()) {
      out.println(name + " is valid, and takes over once these connect: " + missing);
    } else if (status.missing().isEmpty()) {
      out.println(name + " is active.");
    } else {
      out.println(name + " is active. Not connected: " + missing);
    }
  }
}
