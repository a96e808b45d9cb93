package org.netengine.globalfib.flows;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.netengine.api.forwarding.Change;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/** Changes that wait to be dealt with. Very many on one switch become one, of all its packets. */
public final class PendingChanges {
  private static final int MAX_FOR_A_SWITCH = 16_384;

  private final Map<DatapathId, Set<Match>> bySwitch = new LinkedHashMap<>();

  public void add(Change change) {
    Set<Match> matches = bySwitch.computeIfAbsent(change.datapath(), id -> new LinkedHashSet<>());
    if (change.packets().equals(Match.ALL) || matches.size() == MAX_FOR_A_SWITCH) {
      matches.clear();
      matches.add(Match.ALL);
    } else if (!matches.contains(Match.ALL)) {
      matches.add(change.packets());
    }
  }

  public boolean isEmpty() {
    return bySwitch.isEmpty();
  }

  /** Takes one out. There must be one. */
  public Change remove() {
    Map.Entry<DatapathId, Set<Match>> first = bySwitch.entrySet().iterator().next();
    Change change = new Change(first.getKey(), first.getValue().iterator().next());
    first.getValue().remove(change.packets());
    if (first.getValue().isEmpty()) {
      bySwitch.remove(change.datapath());
    }
    return change;
  }
}
