package org.netengine.globalfib.query;

import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.netengine.api.flows.QueryException;
import org.netengine.netip.Names;

/**
 * A word or a symbol of a query.
 *
 * @param text empty at the end of the query
 */
record Token(String text, int position) {
  private static final String SYMBOLS = "(),=<>∅∩";
  private static final Pattern TOKEN = Pattern.compile("[%1$s]|[^%1$s\\s\\h]++".formatted(SYMBOLS));

  /** With an empty one at the end. */
  static List<Token> split(String query) {
    return Stream.concat(
            TOKEN.matcher(query).results().map(it -> new Token(it.group(), it.start())),
            Stream.of(new Token("", query.stripTrailing().length())))
        .toList();
  }

  boolean is(String other) {
    return text.equalsIgnoreCase(other);
  }

  boolean isWord() {
    return !SYMBOLS.contains(text);
  }

  QueryException refused(String cause) {
    return new QueryException(Names.printable(cause), position);
  }

  QueryException isNo(String wanted) {
    return refused(
        "expected "
            + wanted
            + ", but "
            + (text.isEmpty() ? "the query ends" : "found '" + text + "'"));
  }

  /** Reads the text with a parser that throws {@link IllegalArgumentException}. */
  <T> T parse(Function<String, T> parser) throws QueryException {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw refused(String.valueOf(e.getMessage()));
    }
  }
}
