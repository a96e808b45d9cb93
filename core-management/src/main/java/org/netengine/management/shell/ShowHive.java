package org.netengine.management.shell;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintStream;
import java.util.List;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Hives;
import org.netengine.management.json.HiveJson;
import org.netengine.management.text.Text;

@Service
@Command(
    scope = NetIdeCommand.SCOPE,
    name = "hive",
    description =
        "Shows each hive application's traffic matrix, handlers and bees, and what centralises it.")
public final class ShowHive extends ListingCommand {
  @Argument(name = "module", description = "Only this module")
  @Completion(ModuleCompleter.class)
  @Nullable String module;

  @Reference Hives hives;

  private List<HiveStatus> chosen() throws CommandException {
    List<HiveStatus> all = hives.status();
    List<HiveStatus> chosen =
        all.stream().filter(hive -> module == null || hive.module().equals(module)).toList();
    if (module != null && chosen.isEmpty()) {
      throw new CommandException(
          "no hive application runs as '%s'; those that run are: %s"
              .formatted(
                  Text.printable(module),
                  Text.list(all.stream().map(HiveStatus::module).toList())));
    }
    return chosen;
  }

  @Override
  JsonNode document() throws CommandException {
    return HiveJson.hives(chosen());
  }

  @Override
  void print(PrintStream out) throws CommandException {
    List<HiveStatus> chosen = chosen();
    if (chosen.isEmpty()) {
      out.println("No hive application runs.");
    }
    for (int i = 0; i < chosen.size(); i++) {
      out.print(i == 0 ? "" : "\n");
      HiveReport.print(chosen.get(i), out);
    }
  }
}
