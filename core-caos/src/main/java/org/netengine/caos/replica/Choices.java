package org.netengine.caos.replica;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.MatchIndex;
import org.netengine.flow.table.Rule;

/** What one look-up may find. Of those that match a packet, the one with the lowest rank wins. */
final class Choices {
  /** Nothing may be added to it. */
  static final Choices NONE = new Choices();

  /** The rank of finding nothing. */
  static final long MISS = Long.MAX_VALUE;

  /** A rule, or with none a case of some other test. */
  static final class Choice extends MatchIndex.Item {
    final long rank;
    final @Nullable Rule rule;

    Choice(Match match, long rank, @Nullable Rule rule) {
      super(match);
      this.rank = rank;
      this.rule = rule;
    }
  }

  private static final Comparator<Choice> BY_RANK = Comparator.comparingLong(it -> it.rank);

  private final MatchIndex<Choice> index = new MatchIndex<>();

  static Choices of(List<Match> cases) {
    Choices choices = new Choices();
    for (int i = 0; i < cases.size(); i++) {
      choices.add(new Choice(cases.get(i), i, null));
    }
    return choices;
  }

  void add(Choice choice) {
    index.add(choice);
  }

  void remove(Choice choice) {
    index.remove(choice);
  }

  /** In order of rank. */
  List<Choice> overlapping(Match match) {
    List<Choice> found = index.overlapping(match);
    found.sort(BY_RANK);
    return found;
  }
}
