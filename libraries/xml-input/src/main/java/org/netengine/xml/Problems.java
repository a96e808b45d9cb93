package org.netengine.xml;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.SpecificationException;
import org.netengine.netip.Names;

/** What is wrong with one file. */
public final class Problems {
  private static final int MAX_LISTED = 100;
  private static final int MAX_CAUSE_LENGTH = 400;

  private record Problem(int line, String cause) {}

  private final String source;
  private final List<Problem> found = new ArrayList<>();

  public Problems(String source) {
    this.source = source;
  }

  public void add(int line, String cause) {
    found.add(new Problem(line, cause));
  }

  public void add(Tag tag, String cause) {
    add(tag.place.line(), cause);
  }

  public void add(Tag tag, String attribute, String cause) {
    add(tag.place.lineOf(attribute), attribute + ": " + cause);
  }

  /**
   * Parses a value of a tag, and notes the parser's {@link IllegalArgumentException}.
   *
   * @return empty if the value is absent or wrong
   */
  public <T> Optional<T> parse(
      Tag tag, String attribute, @Nullable String value, Function<String, T> parser) {
    try {
      return Optional.ofNullable(value).map(String::strip).map(parser);
    } catch (IllegalArgumentException e) {
      add(tag, attribute, String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  /** As {@link #parse}, but an absent value is a problem too. */
  public <T> Optional<T> require(
      Tag tag, String attribute, @Nullable String value, Function<String, T> parser) {
    if (value == null) {
      add(tag, "<" + tag.place.element() + "> needs the attribute " + attribute);
    }
    return parse(tag, attribute, value, parser);
  }

  /** Adds a problem that ends the reading, and gives the refusal to throw. */
  public SpecificationException fatal(int line, String cause) {
    add(line, cause);
    return refusal();
  }

  public void refuseIfAny() throws SpecificationException {
    if (!found.isEmpty()) {
      throw refusal();
    }
  }

  private SpecificationException refusal() {
    List<String> lines = new ArrayList<>();
    found.stream()
        .sorted(Comparator.comparingInt(Problem::line))
        .limit(MAX_LISTED)
        .forEach(problem -> lines.add(source + ":" + problem.line + ": " + shorten(problem.cause)));
    if (found.size() > MAX_LISTED) {
      lines.add(source + ": " + (found.size() - MAX_LISTED) + " more problems");
    }
    lines.replaceAll(Names::printable);
    return new SpecificationException(lines);
  }

  /** Cuts the middle, where a long value is quoted. */
  private static String shorten(String cause) {
    int half = MAX_CAUSE_LENGTH / 2;
    return cause.length() <= MAX_CAUSE_LENGTH
        ? cause
        : cause.substring(0, half) + "..." + cause.substring(cause.length() - half);
  }
}
