package org.netengine.management.shell;

import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.composition.Composer;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "showComposition",
    description =
        "Shows the active specification with the role of each module, and any that waits.")
public final class ShowComposition extends NetIdeCommand {
  @Reference Composer composer;

  @Override
  void run(PrintStream out) {
    CompositionOutline.lines(composer.status()).forEach(out::println);
  }
}
