package org.netengine.xml;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;

/** Finds the name that a writer probably meant. */
public final class Spelling {
  /** Longer words are not compared, because the cost is quadratic. */
  private static final int MAX_LENGTH = 64;

  private static final int MAX_CHOICES_LISTED = 20;

  private Spelling() {}

  /** The end of a message about an unknown word: the likely name, or else the choices. */
  public static String hint(String word, Collection<String> known) {
    Optional<String> likely = nearest(word, known);
    if (likely.isPresent()) {
      return "; did you mean '" + likely.get() + "'?";
    }
    return known.isEmpty() || known.size() > MAX_CHOICES_LISTED
        ? ""
        : "; expected one of: " + String.join(", ", new TreeSet<>(known));
  }

  static Optional<String> nearest(String word, Collection<String> known) {
    if (known.contains(word)) {
      return Optional.of(word);
    }
    return known.stream()
        .filter(name -> isNear(fold(word), fold(name)))
        .min(
            Comparator.comparingInt((String name) -> distance(fold(word), fold(name)))
                .thenComparing(Comparator.naturalOrder()));
  }

  private static String fold(String word) {
    return word.toLowerCase(Locale.ROOT);
  }

  private static boolean isNear(String word, String name) {
    int longer = Math.max(word.length(), name.length());
    int shorter = Math.min(word.length(), name.length());
    if (longer > MAX_LENGTH) {
      return false;
    }
    boolean abbreviated = shorter >= 4 && (word.startsWith(name) || name.startsWith(word));
    return abbreviated || distance(word, name) <= (longer + 1) / 3;
  }

  /** The insertions, deletions, changes and swaps of neighbours that turn one into the other. */
  private static int distance(String from, String to) {
    int[][] edits = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int changed = edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(changed, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[from.length()][to.length()];
  }
}
