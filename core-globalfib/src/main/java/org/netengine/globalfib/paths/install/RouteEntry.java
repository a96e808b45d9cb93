package org.netengine.globalfib.paths.install;

import java.util.List;
import java.util.Optional;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.netip.DatapathId;

/**
 * One rule of the module's in one switch.
 *
 * @param counter the number under which its packets are tallied, or 0
 */
record RouteEntry(Place place, Role role, List<Action> actions, int counter) {
  /** The top of every cookie: "E2E" in ASCII. The role and the counter follow. */
  private static final long TAG = 0x453245L << 40;

  /** What a switch tells its rules apart by. */
  record Place(DatapathId datapath, Match match, int priority) {}

  /** The order is that of the numbers in cookies. */
  enum Role {
    /** It takes packets that enter the network. */
    INGRESS,
    /** It takes packets that return from a middlebox. */
    RETURN,
    /** It takes labelled packets from a link. */
    TRANSIT,
    /** It shows the engine the rest, from which hosts are learnt. */
    MISS
  }

  /** The entry that a switch lists, unless it is somebody else's. */
  static Optional<RouteEntry> of(DatapathId datapath, FlowStats rule) {
    long role = (rule.cookie() ^ TAG) >>> Integer.SIZE;
    if (role >= Role.values().length) {
      return Optional.empty();
    }
    return Optional.of(
        new RouteEntry(
            new Place(datapath, rule.filter().match(), rule.priority()),
            Role.values()[(int) role],
            rule.instructions().apply(),
            (int) rule.cookie()));
  }

  /**
   * Whether a packet comes from an entry that takes unlabelled packets, rather than from a miss.
   */
  static boolean isClassifier(long cookie) {
    return (cookie ^ TAG) >>> Integer.SIZE <= Role.RETURN.ordinal();
  }

  boolean usesMpls() {
    return place.match.tests(Field.MPLS_LABEL) || actions.contains(new Edit.Push(EtherType.MPLS));
  }

  FlowMod addition() {
    return FlowMod.add(place.match, place.priority, actions)
        .withCookie(TAG | (long) role.ordinal() << Integer.SIZE | Integer.toUnsignedLong(counter))
        .withFlags(FlowMod.RESET_COUNTS);
  }

  FlowMod deletion() {
    return FlowMod.deleteStrict(place.match, place.priority);
  }
}
