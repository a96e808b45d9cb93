package org.netengine.caos.vswitch;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.ConflictGroup;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Policy;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/** Counts the conflicts that were settled, and tells the losers that want to know. */
public final class ConflictLog {
  private static final int MAX_GROUPS = 256;

  /** So much of a frame holds all its headers. */
  private static final int QUOTED_BYTES = 512;

  private record Party(List<String> modules, boolean drops, boolean won) {
    Party(Conflict.Side side) {
      this(side.verdict().modules(), side.verdict() instanceof Verdict.Drop, side.won());
    }
  }

  private record Kind(Policy policy, Party first, Party second) {}

  /** {@code packets} is turned into text only for a listing. */
  private record Latest(
      Conflict conflict, long count, DatapathId datapath, Object packets, long at) {}

  /** The one that happened longest ago comes first. */
  private final Map<Kind, Latest> groups = new LinkedHashMap<>(16, 0.75f, true);

  private long total;

  public long total() {
    return total;
  }

  /** Notes those about a packet that came. */
  public void note(List<Conflict> conflicts, Packet packet, BoundPlan plan, SwitchChannel channel) {
    count(conflicts, packet, channel);
    tellLosers(
        conflicts,
        plan,
        version -> {
          byte[] start =
              Arrays.copyOf(packet.bytes(), Math.min(packet.bytes().length, QUOTED_BYTES));
          return new PacketOut(PacketIn.NO_BUFFER, packet.inPort(), List.of(), start)
              .encode(version, 0);
        });
  }

  /** Notes those behind a rule that was installed before any packet. */
  public void note(List<Conflict> conflicts, Match region, BoundPlan plan, SwitchChannel channel) {
    count(conflicts, region, channel);
    tellLosers(conflicts, plan, version -> FlowMod.add(region, 0, List.of()).encode(version, 0));
  }

  private void count(List<Conflict> conflicts, Object packets, SwitchChannel channel) {
    total += conflicts.size();
    for (Conflict conflict : conflicts) {
      groups.compute(
          new Kind(conflict.policy(), new Party(conflict.first()), new Party(conflict.second())),
          (kind, before) ->
              new Latest(
                  conflict,
                  before == null ? 1 : before.count + 1,
                  channel.id(),
                  packets,
                  channel.now()));
      if (groups.size() > MAX_GROUPS) {
        groups.remove(groups.keySet().iterator().next());
      }
    }
  }

  private static void tellLosers(
      List<Conflict> conflicts, BoundPlan plan, Function<Version, byte[]> subject) {
    for (ModuleTables tables : plan.holders()) {
      if (tables.member().spec().hearsOfLosses() && hasLost(tables.member().name(), conflicts)) {
        try {
          tables.deliver(ErrorCode.NOT_PERMITTED.quotingAllOf(subject.apply(tables.version())));
        } catch (OpenFlowException e) {
          tables.report("not_translated", () -> "a lost conflict: " + e.getMessage());
        }
      }
    }
  }

  private static boolean hasLost(String module, List<Conflict> conflicts) {
    return conflicts.stream()
        .flatMap(conflict -> conflict.sides().stream())
        .anyMatch(side -> !side.won() && side.verdict().modules().contains(module));
  }

  /** The latest first. */
  public List<ConflictGroup> groups(long now) {
    List<ConflictGroup> listed = new ArrayList<>();
    for (Latest latest : groups.values()) {
      listed.add(
          0,
          new ConflictGroup(
              latest.conflict,
              latest.count,
              latest.datapath,
              latest.packets.toString(),
              Duration.ofNanos(now - latest.at)));
    }
    return listed;
  }
}
