package org.netengine.globalfib.verify.file;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.netengine.api.flows.Verifier;
import org.netengine.api.spec.SpecificationException;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.verify.Invariant;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.xml.Problems;
import org.netengine.xml.Spelling;

/** Reads a file of invariants, and finds all that is wrong with it without knowing the network. */
public final class InvariantsReader {
  private static final int VERSION = 1;
  private static final int MAX_INVARIANTS = 1000;
  private static final int MAX_PLACES = 4096;
  private static final List<String> STATEMENTS =
      List.of("mode", "group", "no", "isolate", "reach", "waypoint");
  private static final Set<String> KEYWORDS = Set.of("any", "from", "to", "via", "then", "for");
  private static final Pattern NAME = Pattern.compile("[^/,=]+");
  private static final Pattern PLACE = Pattern.compile(NAME + "(/0*[1-9]\\d{0,8})?");

  private final Map<String, List<String>> groups = new HashMap<>();
  private final Set<String> namesUsed = new HashSet<>();
  private final List<Invariant> invariants = new ArrayList<>();
  private @Nullable String mode;

  private InvariantsReader() {}

  /** Whether a file is meant as one of invariants, rather than as XML. */
  public static boolean recognizes(byte[] file) {
    return TextLines.of(file).stream()
        .filter(line -> !line.isEmpty())
        .limit(1)
        .map(line -> new InvariantTokens(line).peek())
        .anyMatch(word -> word.equals("invariants") || STATEMENTS.contains(word));
  }

  /**
   * Reads a file.
   *
   * @param source names it in messages
   */
  public static Invariants read(String source, byte[] file) throws SpecificationException {
    Problems problems = new Problems(source);
    if (file.length > Verifier.MAX_BYTES) {
      throw problems.fatal(1, "the file is over the limit of " + Verifier.MAX_BYTES + " bytes");
    }
    List<String> lines = TextLines.of(file);
    int first = (int) lines.stream().takeWhile(String::isEmpty).count();
    try {
      readVersion(new InvariantTokens(first < lines.size() ? lines.get(first) : ""));
    } catch (IllegalArgumentException e) {
      throw problems.fatal(first < lines.size() ? first + 1 : 1, String.valueOf(e.getMessage()));
    }
    InvariantsReader reader = new InvariantsReader();
    for (int i = first + 1; i < lines.size(); i++) {
      try {
        reader.readLine(lines.get(i));
      } catch (IllegalArgumentException e) {
        problems.add(i + 1, String.valueOf(e.getMessage()));
      }
    }
    problems.refuseIfAny();
    return new Invariants(source, "enforce".equals(reader.mode), List.copyOf(reader.invariants));
  }

  private static void readVersion(InvariantTokens words) {
    if (!words.accept("invariants")) {
      throw new IllegalArgumentException("the file must begin with 'invariants " + VERSION + "'");
    }
    String version = words.take("the version of the format");
    if (!version.equals(Integer.toString(VERSION))) {
      throw new IllegalArgumentException(
          "this release reads version " + VERSION + " of the format, not '" + version + "'");
    }
    words.expectEnd();
  }

  private void readLine(String line) {
    if (line.indexOf(TextLines.UNREADABLE) >= 0) {
      throw new IllegalArgumentException("this line is not valid text: save the file as UTF-8");
    }
    InvariantTokens words = new InvariantTokens(line);
    if (words.accept("mode")) {
      readMode(words);
    } else if (words.accept("group")) {
      readGroup(words);
    } else if (words.hasMore()) {
      if (invariants.size() == MAX_INVARIANTS) {
        throw new IllegalArgumentException("the limit is " + MAX_INVARIANTS + " invariants");
      }
      invariants.add(readInvariant(line, words));
    }
    words.expectEnd();
  }

  private void readMode(InvariantTokens words) {
    if (mode != null) {
      throw new IllegalArgumentException("the mode is given twice");
    }
    mode = words.expect("monitor", "enforce");
  }

  private void readGroup(InvariantTokens words) {
    String name = words.peek();
    if (!NAME.matcher(name).matches() || KEYWORDS.contains(name)) {
      throw words.unexpected("a name for the group");
    }
    if (groups.containsKey(name) || namesUsed.contains(name)) {
      throw new IllegalArgumentException(
          "'" + name + "' occurs further up: define a group once, before it is used");
    }
    words.expect(name);
    words.expect("=");
    groups.put(name, places(words));
  }

  private Invariant readInvariant(String line, InvariantTokens words) {
    String first = words.take("an invariant");
    Invariant.Kind kind =
        switch (first.toLowerCase(Locale.ROOT)) {
          case "no" -> readAbsence(words);
          case "isolate" -> Invariant.Kind.ISOLATE;
          case "reach" -> Invariant.Kind.REACH;
          case "waypoint" -> Invariant.Kind.WAYPOINT;
          default ->
              throw new IllegalArgumentException(
                  "no line begins with '" + first + "'" + Spelling.hint(first, STATEMENTS));
        };
    boolean hasEnds = !first.equalsIgnoreCase("no");
    List<String> from = hasEnds ? ends("from", words) : List.of();
    List<String> to = hasEnds ? ends("to", words) : List.of();
    List<List<String>> via = kind == Invariant.Kind.WAYPOINT ? waypoints(words) : List.of();
    return new Invariant(line, kind, packets(words), from, to, via);
  }

  private static Invariant.Kind readAbsence(InvariantTokens words) {
    if (words.accept("black")) {
      words.expect("holes");
      return Invariant.Kind.NO_BLACK_HOLES;
    }
    if (!words.accept("loops")) {
      throw words.unexpected("'loops' or 'black holes'");
    }
    return Invariant.Kind.NO_LOOPS;
  }

  private List<String> ends(String keyword, InvariantTokens words) {
    words.expect(keyword);
    return words.accept("any") ? List.of() : places(words);
  }

  private List<List<String>> waypoints(InvariantTokens words) {
    List<List<String>> via = new ArrayList<>();
    words.expect("via");
    do {
      via.add(places(words));
    } while (words.accept("then"));
    return via;
  }

  private List<String> places(InvariantTokens words) {
    Set<String> places = new LinkedHashSet<>();
    do {
      String name = words.peek();
      if (!PLACE.matcher(name).matches() || KEYWORDS.contains(name)) {
        throw words.unexpected("a switch, a port such as s1/2, a host or a group");
      }
      namesUsed.add(name);
      places.addAll(groups.getOrDefault(name, List.of(words.take("a place"))));
      if (places.size() > MAX_PLACES) {
        throw new IllegalArgumentException("the limit is " + MAX_PLACES + " places in a list");
      }
    } while (words.accept(","));
    return List.copyOf(places);
  }

  private static Match packets(InvariantTokens words) {
    if (!words.hasMore()) {
      return Match.ALL;
    }
    if (!words.accept("for")) {
      throw words.unexpected("'for' or the end of the line");
    }
    Match packets = FlowSyntax.match(words.rest("a match such as tcp,tp_dst=22"));
    if (packets.tests(Field.IN_PORT) || packets.tests(Field.METADATA)) {
      throw new IllegalArgumentException(
          "in_port and metadata mean something only inside one switch; name ports after 'from'");
    }
    return packets;
  }
}
