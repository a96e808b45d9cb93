package org.netengine.apps.multipath;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Match;

/**
 * What follows {@code synrace} in a module's identification.
 *
 * @param racing the packets of the flows that race
 * @param cache how long a winner serves later flows from its switch to its host. Zero for not at
 *     all
 * @param fallback how long to wait for a probe, before its packet takes a default path. Zero for
 *     never
 */
public record RaceSettings(List<Match> racing, Duration cache, Duration fallback) {
  private static final Pattern FLOWS = Pattern.compile("(tcp|udp)(?::(\\d{1,5})(?:-(\\d{1,5}))?)?");
  private static final int MAX_PORTS = 256;
  private static final int HIGHEST_PORT = 0xFFFF;

  /**
   * Reads words such as {@code race=tcp:80,udp cache=2 fallback=off}.
   *
   * @throws IllegalArgumentException naming the word that is wrong
   */
  public static RaceSettings parse(String text) {
    Map<String, String> values = new HashMap<>();
    for (String word : text.isBlank() ? new String[0] : text.strip().split("\\s+", -1)) {
      String[] parts = word.toLowerCase(Locale.ROOT).split("=", 2);
      if (parts.length < 2 || !List.of("race", "cache", "fallback").contains(parts[0])) {
        throw new IllegalArgumentException(
            "synrace: '"
                + word
                + "' is none of race=FLOWS, cache=SECONDS and fallback=MILLISECONDS");
      }
      if (values.put(parts[0], parts[1]) != null) {
        throw new IllegalArgumentException("synrace: " + parts[0] + " is given twice");
      }
    }
    return new RaceSettings(
        racing(values.getOrDefault("race", "tcp")),
        Duration.ofSeconds(number("cache", values.getOrDefault("cache", "off"), 3600)),
        Duration.ofMillis(number("fallback", values.getOrDefault("fallback", "200"), 2000)));
  }

  private static int number(String key, String text, int max) {
    if (text.equals("off")) {
      return 0;
    }
    if (!text.matches("\\d{1,9}") || Integer.parseInt(text) > max) {
      throw new IllegalArgumentException(
          "synrace: " + key + " is 'off' or a number up to " + max + ", not '" + text + "'");
    }
    return Integer.parseInt(text);
  }

  private static List<Match> racing(String text) {
    List<Match> matches = new ArrayList<>();
    int ports = 0;
    for (String item : text.split(",", -1)) {
      Matcher flows = FLOWS.matcher(item);
      if (!flows.matches()) {
        throw new IllegalArgumentException(
            "synrace: race lists items such as tcp, udp:53 or tcp:9000-9010, not '" + item + "'");
      }
      List<String> narrowings = flows.group(2) == null ? List.of("") : portsOf(flows);
      ports += narrowings.size() / 2;
      if (ports > MAX_PORTS) {
        throw new IllegalArgumentException(
            "synrace: race may name " + MAX_PORTS + " ports at most");
      }
      int protocol = flows.group(1).equals("tcp") ? IpProtocol.TCP : IpProtocol.UDP;
      for (int type : List.of(EtherType.IPV4, EtherType.IPV6)) {
        narrowings.forEach(
            port -> matches.add(Match.parse("eth_type=" + type + ",ip_proto=" + protocol + port)));
      }
    }
    return List.copyOf(matches);
  }

  /** A port stands for both directions of its connections. */
  private static List<String> portsOf(Matcher flows) {
    int first = Integer.parseInt(flows.group(2));
    int last = flows.group(3) == null ? first : Integer.parseInt(flows.group(3));
    if (first < 1 || first > last || last > HIGHEST_PORT) {
      throw new IllegalArgumentException(
          "synrace: '" + flows.group() + "' has no port or rising range from 1 to " + HIGHEST_PORT);
    }
    return IntStream.rangeClosed(first, last)
        .boxed()
        .flatMap(port -> Stream.of("_src=", "_dst=").map(end -> "," + flows.group(1) + end + port))
        .toList();
  }
}
