package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.netengine.api.hive.HiveStatus;
import org.netengine.management.text.Text;

/** One hive application as text. */
final class HiveReport {
  private static final int LISTED_BEES = 10;

  private HiveReport() {}

  static void print(HiveStatus hive, PrintStream out) {
    out.println(Text.printable(hive.module() + " (hive:" + hive.application() + ")"));
    if (hive.engines().isEmpty()) {
      out.println("It gives no answer: this engine is cut off, or a handler is stuck.");
      return;
    }
    out.println(
        Text.printable(
            hive.centralised().map(HiveReport::describe).orElse("It is not centralised.")));
    out.printf(
        "%s of its %d bytes went between engines.%n%n",
        percent(hive.bytesBetweenEngines(), hive.bytes()), hive.bytes());
    for (Table table : List.of(matrix(hive), engines(hive), handlers(hive))) {
      table.print(out, "It has no handler.");
      out.println();
    }
    bees(hive).print(out, "There is no bee yet.");
    for (HiveStatus.Handler handler : hive.handlers()) {
      if (handler.failures() > 0) {
        out.println(
            Text.printable("The last failure of " + handler.name() + ": " + handler.lastFailure()));
      }
    }
  }

  private static String describe(HiveStatus.Bottleneck it) {
    return "Centralised by %s, which %s: bee %s on %s gets %s of the messages."
        .formatted(it.handler(), it.cause(), it.bee(), it.engine(), percent(it.share()));
  }

  private static String percent(long part, long whole) {
    return percent(whole == 0 ? 0 : (double) part / whole);
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }

  private static Table matrix(HiveStatus hive) {
    List<String> names = hive.engines().stream().map(HiveStatus.Engine::name).toList();
    Table table =
        new Table(
            Stream.concat(
                    Stream.of("Messages (bytes)"),
                    names.stream().map(name -> "to " + Text.printable(name)))
                .toArray(String[]::new));
    for (String from : names) {
      Stream<String> entries =
          names.stream()
              .map(to -> hive.between(from, to))
              .map(it -> it.messages() + " (" + it.bytes() + ")");
      table.add(Stream.concat(Stream.of("from " + from), entries).toArray());
    }
    return table;
  }

  private static Table engines(HiveStatus hive) {
    Table table = new Table("Engine", "Bees", "Cells", "Moved away");
    for (HiveStatus.Engine engine : hive.engines()) {
      if (engine.answered()) {
        table.add(engine.name(), engine.bees(), engine.cells(), engine.moves());
      } else {
        table.add(engine.name(), "no answer", "", "");
      }
    }
    return table;
  }

  private static Table handlers(HiveStatus hive) {
    Table table = new Table("Handler", "On", "Needs", "Calls", "Failed", "ms", "Causes");
    for (HiveStatus.Handler it : hive.handlers()) {
      List<String> caused =
          it.caused().entrySet().stream()
              .map(kind -> kind.getKey() + " " + percent(kind.getValue(), it.calls()))
              .toList();
      table.add(
          it.name(),
          it.trigger(),
          it.needs(),
          it.calls(),
          it.failures(),
          millis(it.nanos()),
          Text.list(caused));
    }
    return table;
  }

  private static Table bees(HiveStatus hive) {
    Table table = new Table("Busiest bees", "Engine", "Cells", "Messages", "ms", "From");
    for (HiveStatus.Bee bee : hive.busiestBees().stream().limit(LISTED_BEES).toList()) {
      List<String> senders =
          bee.senders().entrySet().stream()
              .map(it -> it.getKey() + " (" + it.getValue() + ")")
              .toList();
      table.add(
          bee.name(),
          bee.engine(),
          bee.cells(),
          bee.messages(),
          millis(bee.nanos()),
          Text.list(senders));
    }
    return table;
  }

  private static long millis(long nanos) {
    return TimeUnit.NANOSECONDS.toMillis(nanos);
  }
}
