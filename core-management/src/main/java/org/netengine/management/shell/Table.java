package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.stream.Stream;
import org.apache.karaf.shell.support.table.ShellTable;
import org.netengine.management.text.Text;

/** Rows under headings, or one sentence if there are none. */
final class Table {
  private final ShellTable table = new ShellTable().forceAscii();
  private boolean empty = true;

  Table(String... headings) {
    Stream.of(headings).forEach(table::column);
  }

  void add(Object... cells) {
    table.addRow().addContent(Stream.of(cells).map(Text::printable).toArray());
    empty = false;
  }

  void print(PrintStream out, String whenEmpty) {
    if (empty) {
      out.println(whenEmpty);
    } else {
      table.print(out);
    }
  }
}
