package org.netengine.api.paths;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.EditSyntax;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;

/**
 * An end-to-end rule as words under keys, which is how the console, the management socket and the
 * journal have it. Only {@code name}, {@code from} and {@code to} are needed.
 */
public final class RuleText {
  /** Comes before the key of each of the {@link Metadata#notes}. */
  public static final String NOTE = "notes.";

  private static final List<String> KEYS =
      List.of(
          "name owner from to match priority rewrite path via queue importance rate count"
              .split(" "));
  private static final String DROP = "drop";
  private static final Pattern RATE =
      Pattern.compile("(?i)(\\d{1,15}(?:\\.\\d{1,9})?) ?([kmgt]?)(?:bit/s|bps)?");

  private final Map<String, String> words;
  private final Topology topology;

  private RuleText(Map<String, String> words, Topology topology) {
    this.words = words;
    this.topology = topology;
  }

  /**
   * Reads a rule. The topology turns names into ports, once.
   *
   * @throws RuleException naming the key whose value is wrong
   */
  public static EndToEndRule parse(Map<String, String> words, Topology topology)
      throws RuleException {
    try {
      return new RuleText(words, topology).rule();
    } catch (IllegalArgumentException e) {
      throw new RuleException(String.valueOf(e.getMessage()));
    }
  }

  private EndToEndRule rule() {
    Map<String, String> notes = new HashMap<>();
    words.forEach(
        (key, value) -> {
          if (key.startsWith(NOTE)) {
            notes.put(key.substring(NOTE.length()), value);
          } else if (!KEYS.contains(key)) {
            throw new IllegalArgumentException(
                "'" + key + "' is none of " + String.join(", ", KEYS));
          }
        });
    Match match = read("match", "", FlowSyntax::match);
    return new EndToEndRule(
        read("name", null, Function.identity()),
        read("from", null, text -> list(text, ",", topology::port)),
        match,
        read("priority", "100", text -> (int) number(text, FlowMod.MAX_PRIORITY)),
        read("to", null, text -> text.equals(DROP) ? List.of() : list(text, ",", topology::port)),
        read("rewrite", "", text -> EditSyntax.edits(text, match)),
        new Constraints(
            read(
                "path",
                "",
                text -> text.isEmpty() ? List.of() : list(text, ",", topology::datapath)),
            read("via", "", text -> text.isEmpty() ? List.of() : list(text, ";", this::waypoint)),
            read("queue", "", RuleText::queue)),
        new Metadata(
            read("owner", "operator", Function.identity()),
            read("importance", "required", text -> isSecond(text, "required", "optional")),
            read("rate", "0", RuleText::rate),
            read("count", "false", text -> isSecond(text, "false", "true")),
            notes));
  }

  private <T> T read(String key, @Nullable String otherwise, Function<String, T> parser) {
    String text = words.containsKey(key) ? words.get(key) : otherwise;
    if (text == null) {
      throw new IllegalArgumentException("'" + key + "' is missing");
    }
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + ": " + e.getMessage(), e);
    }
  }

  private static <T> List<T> list(String text, String separator, Function<String, T> parser) {
    return Stream.of(text.split(separator, -1)).map(String::strip).map(parser).toList();
  }

  private Waypoint waypoint(String text) {
    return new Waypoint(list(text, ",", this::stop));
  }

  private Stop stop(String text) {
    if (!text.contains("/")
        && !text.contains("..")
        && topology.hosts().stream().noneMatch(host -> host.goesBy(text))) {
      return new Stop.AtSwitch(topology.datapath(text));
    }
    String[] ends = text.split("\\.\\.", 2);
    return new Stop.Middlebox(topology.port(ends[0]), topology.port(ends[ends.length - 1]));
  }

  private static OptionalInt queue(String text) {
    return text.isEmpty()
        ? OptionalInt.empty()
        : OptionalInt.of((int) number(text, Integer.MAX_VALUE));
  }

  private static long number(String text, long max) {
    if (!text.matches("\\d{1,10}") || Long.parseLong(text) > max) {
      throw new IllegalArgumentException("'" + text + "' is no number from 0 to " + max);
    }
    return Long.parseLong(text);
  }

  private static boolean isSecond(String text, String first, String second) {
    if (!text.equalsIgnoreCase(first) && !text.equalsIgnoreCase(second)) {
      throw new IllegalArgumentException("'" + text + "' is neither " + first + " nor " + second);
    }
    return text.equalsIgnoreCase(second);
  }

  private static long rate(String text) {
    Matcher rate = RATE.matcher(text);
    if (rate.matches()) {
      int thousands =
          rate.group(2).isEmpty() ? 0 : 1 + "kmgt".indexOf(rate.group(2).toLowerCase(Locale.ROOT));
      BigDecimal bits = new BigDecimal(rate.group(1)).scaleByPowerOfTen(3 * thousands);
      if (bits.precision() - bits.scale() <= 15) {
        return bits.longValue();
      }
    }
    throw new IllegalArgumentException(
        "'" + text + "' is no rate in bits a second, such as 64k or 2.5G, below 1000T");
  }

  /** The words of a rule, with switches by their ids, so that they need no topology to be read. */
  public static Map<String, String> format(EndToEndRule rule) {
    Map<String, String> words = new LinkedHashMap<>();
    Constraints constraints = rule.constraints();
    Metadata metadata = rule.metadata();
    words.put("name", rule.name());
    words.put("owner", metadata.owner());
    words.put("from", join(rule.inputs(), ",", Object::toString));
    words.put("to", rule.outputs().isEmpty() ? DROP : join(rule.outputs(), ",", Object::toString));
    words.put("match", rule.match().toString());
    words.put("priority", Integer.toString(rule.priority()));
    words.put("rewrite", join(rule.rewrites(), ",", Object::toString));
    words.put("path", join(constraints.path(), ",", Topology.EMPTY::name));
    words.put(
        "via",
        join(constraints.waypoints(), ";", it -> join(it.instances(), ",", RuleText::format)));
    constraints.queue().ifPresent(queue -> words.put("queue", Integer.toString(queue)));
    words.put("importance", metadata.optional() ? "optional" : "required");
    words.put("rate", Long.toString(metadata.bitsPerSecond()));
    words.put("count", Boolean.toString(metadata.counted()));
    words.values().removeIf(String::isEmpty);
    new TreeMap<>(metadata.notes()).forEach((key, value) -> words.put(NOTE + key, value));
    return words;
  }

  private static String format(Stop stop) {
    if (stop instanceof Stop.Middlebox box) {
      return box.out() + (box.back().equals(box.out()) ? "" : ".." + box.back());
    }
    return Topology.EMPTY.name(stop.datapath());
  }

  private static <T> String join(List<T> items, String separator, Function<T, String> text) {
    return items.stream().map(text).collect(Collectors.joining(separator));
  }
}
