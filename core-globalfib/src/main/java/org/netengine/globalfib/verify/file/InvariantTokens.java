package org.netengine.globalfib.verify.file;

import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The words of one line. Each fault is an {@link IllegalArgumentException}. */
final class InvariantTokens {
  private static final Pattern WORD = Pattern.compile("[,=]|[^ ,=]+");

  private final String line;
  private final List<MatchResult> words;
  private int next;

  InvariantTokens(String line) {
    this.line = line;
    words = WORD.matcher(line).results().toList();
  }

  boolean hasMore() {
    return next < words.size();
  }

  /** The next word in lower case, or nothing at the end of the line. */
  String peek() {
    return hasMore() ? words.get(next).group().toLowerCase(Locale.ROOT) : "";
  }

  /** The next word as it is written. */
  String take(String wanted) {
    if (!hasMore()) {
      throw unexpected(wanted);
    }
    return words.get(next++).group();
  }

  boolean accept(String keyword) {
    boolean found = peek().equals(keyword);
    next += found ? 1 : 0;
    return found;
  }

  /** Takes one of the keywords, and returns it. */
  String expect(String... keywords) {
    String word = peek();
    if (!List.of(keywords).contains(word)) {
      throw unexpected("'" + String.join("' or '", keywords) + "'");
    }
    next++;
    return word;
  }

  void expectEnd() {
    if (hasMore()) {
      throw unexpected("the end of the line");
    }
  }

  /** The rest of the line, which must not be empty. */
  String rest(String wanted) {
    take(wanted);
    String rest = line.substring(words.get(next - 1).start());
    next = words.size();
    return rest;
  }

  IllegalArgumentException unexpected(String wanted) {
    String found = hasMore() ? "found '" + words.get(next).group() + "'" : "the line ends";
    return new IllegalArgumentException("expected " + wanted + ", but " + found);
  }
}
