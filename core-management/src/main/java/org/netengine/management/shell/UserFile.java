package org.netengine.management.shell;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.netengine.management.text.Text;

/** A file that a command was given. */
final class UserFile {
  private UserFile() {}

  /** Reads up to one byte past the limit, so that whoever validates the file can refuse it. */
  static byte[] read(Session session, String name, int limit) throws CommandException {
    try (InputStream in = new FileInputStream(session.currentDir().resolve(name).toFile())) {
      return in.readNBytes(limit + 1);
    } catch (IOException e) {
      throw new CommandException("cannot read " + Text.printable(e.getMessage()), e);
    }
  }
}
