package org.netengine.management.text;

import java.time.Duration;
import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.Names;

/** How values look on the console. */
public final class Text {
  private Text() {}

  /** Names come from peers, so they must not steer the terminal or forge a line. */
  public static String printable(@Nullable Object value) {
    return Names.printable(String.valueOf(value));
  }

  public static String list(Collection<?> values) {
    return values.isEmpty()
        ? "-"
        : values.stream().map(Text::printable).collect(Collectors.joining(", "));
  }

  public static String seconds(Duration duration) {
    return String.format(Locale.ROOT, "%.1f s", duration.toMillis() / 1000.0);
  }

  /** A constant as a specification spells it: {@code PACKET_IN} is {@code packetIn}. */
  public static String keyword(Enum<?> constant) {
    return Pattern.compile("_(.)")
        .matcher(constant.name().toLowerCase(Locale.ROOT))
        .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
  }
}
