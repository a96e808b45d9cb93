package org.netengine.api.plugin;

import java.util.List;
import org.netengine.api.composition.Verdict;
import org.netengine.flow.match.HeaderView;

/**
 * Settles the conflicts that the {@code auto} policy leaves. It runs on the event loop, and its
 * answer is cached, so it must be quick and depend only on its arguments. If it throws, the packet
 * is dropped.
 */
public interface ConflictResolver extends Plugin {
  /** What a specification calls it in {@code resolver}. */
  String name();

  /**
   * The result of a parallel call.
   *
   * @param verdicts from the highest priority down, without abstentions
   * @param packet the core notes which bits are read, and matches them in the cached rule
   */
  Verdict resolve(List<Verdict> verdicts, HeaderView packet);
}
