package org.netengine.globalfib.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.api.flows.Fate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.QueryException;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.flows.PortScope;

/** What a query can ask about. */
final class Subjects {
  static final String NAMES = "in, out, path, owner, awaited and fate";

  /** Reads the values that a subject is compared with. */
  interface Reader {
    Relation.Values read(List<Token> values) throws QueryException;
  }

  private static final Pattern RANGE =
      Pattern.compile("(?!0x[^/]*$)(.*?)(\\d{1,9})\\.\\.\\1?(\\d{1,9})", Pattern.CASE_INSENSITIVE);
  private static final int MAX_RANGE = 4096;

  private Subjects() {}

  static Reader named(Token subject, Topology topology) throws QueryException {
    Function<String, Predicate<SwitchPort>> port =
        text -> PortScope.parse(text, topology)::contains;
    return switch (subject.text().toLowerCase(Locale.ROOT)) {
      case "in" -> members(flow -> List.of(flow.in()), ranged(port));
      case "out" -> members(flow -> flow.out().stream().toList(), ranged(port));
      case "in_port" -> members(flow -> List.of(flow.in()), ranged(Subjects::numbered));
      case "out_port" -> members(flow -> flow.out().stream().toList(), ranged(Subjects::numbered));
      case "path" ->
          members(Flow::path, ranged(text -> PortScope.parse(text, topology)::isPassedBy));
      case "owner" -> members(Flow::owners, name -> List.of(name::equals));
      case "awaited" -> members(Flow::awaited, name -> List.of(name::equals));
      case "fate" -> members(flow -> List.of(flow.fate()), name -> List.of(fate(name)::equals));
      default -> subject.parse(FieldValues::readerFor);
    };
  }

  private static <T> Reader members(
      Function<Flow, List<T>> ofFlow, Function<String, List<Predicate<T>>> parser) {
    return values -> {
      List<Predicate<T>> patterns = new ArrayList<>();
      for (Token value : values) {
        patterns.addAll(value.parse(parser));
      }
      return new Members<>(ofFlow, patterns);
    };
  }

  /** Lets {@code s1..s4} and {@code s1/1..4} stand for each of the four. */
  private static <T> Function<String, List<Predicate<T>>> ranged(
      Function<String, Predicate<T>> parser) {
    return text -> {
      Matcher range = RANGE.matcher(text);
      if (!range.matches()) {
        return List.of(parser.apply(text));
      }
      int first = Integer.parseInt(range.group(2));
      int last = Integer.parseInt(range.group(3));
      if (last < first || last - first >= MAX_RANGE) {
        throw new IllegalArgumentException(
            "'" + text + "' must count upwards, through at most " + MAX_RANGE + " places");
      }
      return IntStream.rangeClosed(first, last)
          .mapToObj(number -> parser.apply(range.group(1) + number))
          .toList();
    };
  }

  private static Predicate<SwitchPort> numbered(String text) {
    long number = Match.builder().parse(Field.IN_PORT, text).build().value().get(Field.IN_PORT);
    return port -> port.port() == (int) number;
  }

  private static Fate fate(String name) {
    return Stream.of(Fate.values())
        .filter(fate -> fate.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'%s' is none of %s"
                        .formatted(
                            name, List.of(Fate.values()).toString().toLowerCase(Locale.ROOT))));
  }

  /** Compares what a flow has several of, such as switches or owners, with a pattern for each. */
  private record Members<T>(Function<Flow, List<T>> ofFlow, List<Predicate<T>> patterns)
      implements Relation.Values {
    @Override
    public boolean areCoveredBy(Flow flow) {
      List<T> members = ofFlow.apply(flow);
      return patterns.stream().allMatch(pattern -> members.stream().anyMatch(pattern));
    }

    @Override
    public boolean cover(Flow flow) {
      List<T> members = ofFlow.apply(flow);
      return !members.isEmpty() && members.stream().allMatch(this::includes);
    }

    @Override
    public boolean meet(Flow flow) {
      return ofFlow.apply(flow).stream().anyMatch(this::includes);
    }

    private boolean includes(T member) {
      return patterns.stream().anyMatch(pattern -> pattern.test(member));
    }
  }
}
