package org.netengine.caos.link;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.table.Group;

/** The rules that the core puts into a switch for itself, and how it knows them again. */
public final class CoreRules {
  /** The top of every such rule's cookie: "NET" in ASCII. */
  private static final long TAG = 0x4E4554L << 40;

  public static final long TAG_MASK = 0xFFFFFFL << 40;
  private static final List<Action> TO_CORE = List.of(Action.output(Port.CONTROLLER));

  /** Sends the packets that no composed rule takes to the core. OpenFlow 1.0 needs none. */
  public static final FlowMod TABLE_MISS = FlowMod.add(Match.ALL, 0, TO_CORE).withCookie(cookie(0));

  /** Undoes a change to that rule. It does nothing to a switch without it, or to a module's own. */
  public static final FlowMod RESTORE_TABLE_MISS =
      new FlowMod(
          FlowMod.Command.MODIFY_STRICT,
          0,
          Match.ALL,
          0,
          TABLE_MISS.instructions(),
          TABLE_MISS.cookie(),
          -1,
          0,
          0,
          0,
          PacketIn.NO_BUFFER,
          Port.ANY,
          Group.ANY);

  /** Sends every packet to the core while the rules beneath are replaced. */
  public static final FlowMod GUARD =
      FlowMod.add(Match.ALL, FlowMod.MAX_PRIORITY, TO_CORE).withCookie(cookie(1));

  private CoreRules() {}

  /** Numbers whose lowest 22 bits make 0 or 1 are for the rules above and for probes. */
  public static long cookie(long number) {
    return TAG | (number & ~TAG_MASK);
  }

  public static boolean isOurs(long cookie) {
    return (cookie & TAG_MASK) == TAG;
  }
}
