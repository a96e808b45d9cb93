package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.netengine.api.composition.Composer;
import org.netengine.management.json.CompositionJson;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "showComposition",
    description =
        "Shows the active specification with the role of each module, and any that waits.")
public final class ShowComposition extends ListingCommand {
  @Reference Composer composer;

  @Override
  JsonNode document() {
    return CompositionJson.composition(composer.status());
  }

  @Override
  void print(PrintStream out) {
    CompositionOutline.lines(composer.status()).forEach(out::println);
  }
}
