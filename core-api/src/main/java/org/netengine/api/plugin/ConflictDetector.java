package org.netengine.api.plugin;

import org.netengine.api.composition.Verdict;
import org.netengine.flow.match.HeaderView;

/**
 * Finds conflicts that the core's own test misses. It runs on the event loop, and its answer is
 * cached, so it must be quick and depend only on its arguments. One that throws reports a conflict.
 */
public interface ConflictDetector extends Plugin {
  /**
   * Whether two verdicts, neither of them an abstention, must not be merged.
   *
   * @param packet the core notes which bits are read, and matches them in the cached rule
   */
  boolean conflict(Verdict first, Verdict second, HeaderView packet);
}
