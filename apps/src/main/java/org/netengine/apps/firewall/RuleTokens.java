package org.netengine.apps.firewall;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The words of one line, in lower case and without its comment. */
final class RuleTokens {
  /** Byte-order marks and the end-of-file mark of DOS count as space. */
  private static final Pattern WORD = Pattern.compile("[^\\h\\v\\x{FEFF}\\x1A,]+|,");

  private static final int MAX_LENGTH = 100;

  private final Deque<String> rest;

  private RuleTokens(List<String> words) {
    rest = new ArrayDeque<>(words);
  }

  static RuleTokens of(String line) {
    String text = line.split("#", 2)[0].toLowerCase(Locale.ROOT);
    List<String> words = WORD.matcher(text).results().map(MatchResult::group).toList();
    if (words.stream().anyMatch(word -> word.length() > MAX_LENGTH)) {
      throw new IllegalArgumentException("a word is longer than " + MAX_LENGTH + " characters");
    }
    return new RuleTokens(words);
  }

  boolean hasNext() {
    return !rest.isEmpty();
  }

  /** Passes over the next word if it is this one. */
  boolean skip(String word) {
    return word.equals(rest.peek()) && rest.remove(word);
  }

  /** Takes the next word if it has this form. */
  Optional<String> take(String regex) {
    return hasNext() && rest.element().matches(regex)
        ? Optional.of(rest.remove())
        : Optional.empty();
  }

  void expectEnd(String expected) {
    if (hasNext()) {
      throw unexpected(expected);
    }
  }

  IllegalArgumentException unexpected(String expected) {
    String found = hasNext() ? "'" + rest.element() + "'" : "the end of the line";
    return new IllegalArgumentException("expected " + expected + ", but found " + found);
  }
}
