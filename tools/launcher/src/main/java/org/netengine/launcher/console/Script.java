package org.netengine.launcher.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.netengine.launcher.engine.LaunchException;

/** Text for Karaf's shell, and the variables that it refers to. */
public record Script(String text, Map<String, String> variables) {
  /** The text travels in one SSH packet, and so does each variable. */
  private static final int MAX_BYTES = 32_000;

  /**
   * One word is a whole command line. Of several, each argument stays the text that it is: it goes
   * in a variable, because no quoting survives both of Karaf's parsers.
   */
  public static Script of(List<String> words) throws LaunchException {
    checkLength(String.join(" ", words));
    StringBuilder text = new StringBuilder(words.get(0));
    Map<String, String> variables = new LinkedHashMap<>();
    for (int i = 1; i < words.size(); i++) {
      variables.put("NETENGINE_ARGUMENT" + i, words.get(i));
      text.append(" $NETENGINE_ARGUMENT").append(i);
    }
    return new Script(text.toString(), variables);
  }

  public static Script read(InputStream in) throws IOException, LaunchException {
    String text = new String(in.readNBytes(MAX_BYTES + 1), UTF_8);
    checkLength(text);
    return new Script(text.replace("\r\n", "\n"), Map.of());
  }

  private static void checkLength(String text) throws LaunchException {
    if (text.getBytes(UTF_8).length > MAX_BYTES) {
      throw new LaunchException(
          "the commands are longer than the limit of " + MAX_BYTES + " bytes");
    }
  }
}
