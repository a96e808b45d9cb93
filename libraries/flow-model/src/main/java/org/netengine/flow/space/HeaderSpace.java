package org.netengine.flow.space;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Match;

/**
 * A set of packets: those of a match, but for some exceptions. Keeping the exceptions as they are,
 * rather than cutting the match into pieces, keeps it small and readable.
 */
public record HeaderSpace(Match match, List<Match> exceptions) {
  public static final HeaderSpace ALL = of(Match.ALL);
  public static final HeaderSpace NONE = new HeaderSpace(Match.ALL, List.of(Match.ALL));

  private static final int FEW_EXCEPTIONS = 32;
  private static final int EXCEPTIONS_SHOWN = 2;

  /** Keeps only the exceptions that take something away. */
  public HeaderSpace {
    exceptions =
        exceptions.isEmpty() ? List.of() : exceptions.stream().filter(match::overlaps).toList();
  }

  public static HeaderSpace of(Match match) {
    return new HeaderSpace(match, List.of());
  }

  /** The set of just this packet. */
  public static HeaderSpace of(Bits headers) {
    return of(new Match(headers, Bits.EVERYTHING));
  }

  public boolean contains(Bits headers) {
    return match.matches(headers) && exceptions.stream().noneMatch(it -> it.matches(headers));
  }

  /** One of the packets, with as few bits set as come easily. */
  public Optional<Bits> sample() {
    return Optional.ofNullable(new SampleSearch().find(match, exceptions));
  }

  public boolean isEmpty() {
    return !exceptions.isEmpty() && sample().isEmpty();
  }

  /** Those of the packets that are also in the match. */
  public HeaderSpace within(Match other) {
    if (other.contains(match)) {
      return this;
    }
    return match.overlaps(other) ? new HeaderSpace(match.and(other), exceptions) : NONE;
  }

  /** Does what {@link #within} does, faster if it is called many times. For one thread only. */
  public Function<Match, HeaderSpace> narrowing() {
    if (exceptions.size() <= FEW_EXCEPTIONS) {
      return this::within;
    }
    MatchIndex<MatchIndex.Item> index = new MatchIndex<>();
    exceptions.forEach(exception -> index.add(new MatchIndex.Item(exception)));
    return other ->
        new HeaderSpace(
                match, index.overlapping(other).stream().map(MatchIndex.Item::match).toList())
            .within(other);
  }

  /** Those of the packets that are in none of the matches. */
  public HeaderSpace without(List<Match> others) {
    if (others.isEmpty()) {
      return this;
    }
    return new HeaderSpace(match, Stream.concat(exceptions.stream(), others.stream()).toList());
  }

  /** Some of the packets that are in none of the other sets, if there are any. */
  public Optional<HeaderSpace> partOutside(List<HeaderSpace> others) {
    if (isEmpty()) {
      return Optional.empty();
    }
    List<HeaderSpace> near = others.stream().filter(it -> it.match.overlaps(match)).toList();
    List<Match> around = near.stream().map(HeaderSpace::match).toList();
    HeaderSpace clear = without(around);
    if (!clear.isEmpty()) {
      return Optional.of(clear);
    }
    // Any other such packet is an exception to the first set whose match it is in.
    for (int i = 0; i < near.size(); i++) {
      for (Match hole : near.get(i).exceptions) {
        Optional<HeaderSpace> part =
            within(around.get(i))
                .within(hole)
                .without(around.subList(0, i))
                .partOutside(near.subList(i + 1, near.size()));
        if (part.isPresent()) {
          return part;
        }
      }
    }
    return Optional.empty();
  }

  /** Such as {@code eth_type=0x0800 except ipv4_dst=10.0.0.0/8}. Many exceptions are counted. */
  @Override
  public String toString() {
    List<Match> distinct = exceptions.stream().map(match::and).distinct().toList();
    if (distinct.isEmpty()) {
      return match.toString();
    }
    String shown =
        distinct.size() > EXCEPTIONS_SHOWN
            ? distinct.size() + " matches"
            : distinct.stream().map(this::beyondMatch).collect(Collectors.joining(" or "));
    return match + " except " + shown;
  }

  private String beyondMatch(Match exception) {
    List<String> terms = new ArrayList<>(List.of(exception.toString().split(",")));
    terms.removeAll(List.of(match.toString().split(",")));
    return terms.isEmpty() ? "all" : String.join(",", terms);
  }
}
