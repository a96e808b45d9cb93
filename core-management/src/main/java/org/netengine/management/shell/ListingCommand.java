package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.management.json.Json;

/** A command whose result can be had as text or as JSON. */
abstract class ListingCommand extends NetIdeCommand {
  static final String JSON = "Prints JSON in place of text";

  @Option(name = "--json", description = JSON)
  boolean json;

  abstract void print(PrintStream out) throws CommandException, InterruptedException;

  abstract JsonNode document() throws CommandException, InterruptedException;

  @Override
  final void run(PrintStream out) throws CommandException, InterruptedException {
    if (json) {
      out.println(Json.write(document()));
    } else {
      print(out);
    }
  }
}
