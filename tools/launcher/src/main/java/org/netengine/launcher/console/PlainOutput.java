package org.netengine.launcher.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes a command's output without its colours. Karaf sends a failure down the same stream, so this
 * moves it, and all that follows, to standard error.
 */
final class PlainOutput extends OutputStream {
  private static final Pattern COLOUR = Pattern.compile("\u001B\\[[0-9;]*m");
  private static final Pattern FAILURE =
      Pattern.compile("Error executing command:? *|(?=Command not found: )");

  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final PrintStream errors;
  private PrintStream target;

  PlainOutput(PrintStream out, PrintStream errors) {
    this.target = out;
    this.errors = errors;
  }

  @Override
  public void write(int octet) {
    line.write(octet);
    if (octet == '\n') {
      endLine();
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      write(bytes[i]);
    }
  }

  /** Passes on what has come since the last line break. */
  void endLine() {
    String text = COLOUR.matcher(line.toString(UTF_8)).replaceAll("");
    line.reset();
    Matcher failure = FAILURE.matcher(text);
    if (failure.lookingAt()) {
      target = errors;
      text = text.substring(failure.end());
    }
    target.print(text);
    target.flush();
  }
}
