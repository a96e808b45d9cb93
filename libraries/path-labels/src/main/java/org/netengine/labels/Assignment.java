package org.netengine.labels;

import java.util.List;

/**
 * Labels, and the rules that forward them. At each hop a path's label matches a rule of its link
 * and none of the switch's other links. At its last switch it matches none. So rules need no
 * priorities.
 *
 * @param labels that of each path, without sign
 * @param rules those of each link
 */
public record Assignment(PathSet paths, int[] labels, List<List<Wildcard>> rules) {
  public int ruleCount() {
    return rules.stream().mapToInt(List::size).sum();
  }

  /** Whether each link has one rule, which is the least that it can have. */
  public boolean isPerfect() {
    return ruleCount() == paths.links();
  }
}
