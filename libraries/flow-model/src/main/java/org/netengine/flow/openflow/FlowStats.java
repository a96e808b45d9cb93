package org.netengine.flow.openflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/** One rule in a switch's flow statistics. Its match is read only on demand. */
public final class FlowStats {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final Version version;
  private final int table;
  private final int priority;
  private final long cookie;
  private final long packets;
  private final long bytes;
  private final byte[] entry;

  private FlowStats(Version version, byte[] entry) {
    this.version = version;
    this.entry = entry;
    Reader in = Reader.of(entry);
    table = in.u8();
    priority = in.skip(version == Version.OF_10 ? 9 + Match10Codec.LENGTH : 9).u16();
    cookie = in.skip(10).u64();
    packets = in.u64();
    bytes = in.u64();
  }

  /** The rules in one part of a reply. */
  public static List<FlowStats> decode(byte[] reply) {
    List<FlowStats> rules = new ArrayList<>();
    for (Reader in = Multipart.body(reply); in.hasMore(); ) {
      rules.add(new FlowStats(Header.version(reply), in.bytes(in.u16() - 2)));
    }
    return rules;
  }

  public int table() {
    return table;
  }

  public int priority() {
    return priority;
  }

  public long cookie() {
    return cookie;
  }

  public long packets() {
    return packets;
  }

  public long bytes() {
    return bytes;
  }

  private Reader atMatch() {
    return Reader.of(entry).skip(version == Version.OF_10 ? 2 : 46);
  }

  /**
   * Selects this rule.
   *
   * @throws OpenFlowException if its match uses what the model lacks
   */
  public RuleFilter filter() {
    return RuleFilter.exactly(
        version == Version.OF_10 ? 0 : table, MatchCodec.read(version, atMatch()), priority);
  }

  /**
   * What this rule does.
   *
   * @throws OpenFlowException if it uses what the model lacks
   */
  public Instructions instructions() {
    Reader in = atMatch();
    MatchCodec.read(version, in);
    return InstructionCodec.read(version, in.skip(version == Version.OF_10 ? 44 : 0));
  }

  /** Whether what this rule does passes a test. What the model lacks passes none. */
  public boolean does(Predicate<Instructions> test) {
    try {
      Reader in = atMatch();
      in.skip(
          version == Version.OF_10 ? Match10Codec.LENGTH + 44 : (atMatch().skip(2).u16() + 7) & ~7);
      return test.test(InstructionCodec.read(version, in));
    } catch (OpenFlowException e) {
      return false;
    }
  }

  /** Whether this is how a switch reports a rule that was given these instructions. */
  public boolean doesAs(Instructions given) {
    return does(found -> found.equals(given) || Arrays.equals(wireForm(found), wireForm(given)));
  }

  /** A switch need not report a length that it has no use for. */
  private byte[] wireForm(Instructions it) {
    Writer out = new Writer();
    InstructionCodec.write(
        version,
        new Instructions(
            it.meter(),
            withoutLengths(it.apply()),
            it.clear(),
            withoutLengths(it.write()),
            it.metadata(),
            it.metadataMask(),
            it.nextTable()),
        out);
    return out.toBytes();
  }

  private static List<Action> withoutLengths(List<Action> actions) {
    return actions.stream()
        .map(
            it ->
                it instanceof Action.Output out && out.port() != Port.CONTROLLER
                    ? Action.output(out.port())
                    : it)
        .toList();
  }

  /** Whether it is the rule that takes the packets that match no other. */
  public boolean isTableMiss() {
    try {
      return priority == 0 && filter().match().equals(Match.ALL);
    } catch (OpenFlowException e) {
      return false;
    }
  }

  /** The FLOW_MOD that deletes just this rule, also if its match uses what the model lacks. */
  public byte[] deletion() {
    Writer out = Writer.message(version, Kind.FLOW_MOD, 0);
    int command = FlowMod.Command.DELETE_STRICT.ordinal();
    if (version == Version.OF_10) {
      out.bytes(atMatch().bytes(Match10Codec.LENGTH)).u64(cookie).u16(command).pad(4).u16(priority);
      return out.u32(PacketIn.NO_BUFFER).port(version, Port.ANY).pad(2).finish();
    }
    out.u64(cookie).u64(-1).u8(table).u8(command).pad(4).u16(priority);
    out.u32(PacketIn.NO_BUFFER).u32(Port.ANY).u32(Group.ANY).pad(4);
    return out.bytes(atMatch().bytes((atMatch().skip(2).u16() + 7) & ~7)).finish();
  }

  /** Asks for the rules with these bits in their cookies. OpenFlow 1.0 cannot. */
  public static byte[] request(Version version, long cookie, long cookieMask, int xid) {
    return request(version, Match.ALL, cookie, cookieMask, xid);
  }

  /** Asks for the rules, in every table, that lie within a match. */
  public static byte[] request(Version version, Match match, int xid) {
    return request(version, match, 0, 0, xid);
  }

  private static byte[] request(
      Version version, Match match, long cookie, long cookieMask, int xid) {
    Writer out = Multipart.request(version, Multipart.FLOW, xid);
    if (version == Version.OF_10) {
      MatchCodec.write(version, match, out);
      out.u8(RuleFilter.ALL_TABLES).pad(1).port(version, Port.ANY);
    } else {
      out.u8(RuleFilter.ALL_TABLES).pad(3).u32(Port.ANY).u32(Group.ANY).pad(4);
      out.u64(cookie).u64(cookieMask);
      MatchCodec.write(version, match, out);
    }
    return out.finish();
  }

  /** The rules that a flow or aggregate request asks about. */
  public static RuleFilter filterOf(byte[] request) {
    Version version = Header.version(request);
    Reader in = Multipart.body(request);
    if (version == Version.OF_10) {
      Match match = MatchCodec.read(version, in);
      return new RuleFilter(
          in.u8(), match, OptionalInt.empty(), 0, 0, in.skip(1).port(version), Group.ANY);
    }
    int table = in.u8();
    int port = in.skip(3).u32();
    int group = in.u32();
    long cookie = in.skip(4).u64();
    long cookieMask = in.u64();
    return new RuleFilter(
        table, MatchCodec.read(version, in), OptionalInt.empty(), cookie, cookieMask, port, group);
  }

  /** A rule's entry in a reply at this time. */
  public static byte[] encode(Version version, Rule rule, long now) {
    Writer out = new Writer().u16(0).u8(rule.table()).pad(1);
    if (version == Version.OF_10) {
      Match10Codec.report(rule.match(), out);
    }
    writeAge(now - rule.createdAt(), out);
    out.u16(rule.priority()).u16(rule.idleTimeout()).u16(rule.hardTimeout());
    out.u16(version == Version.OF_10 ? 0 : rule.flags()).pad(4);
    out.u64(rule.cookie()).u64(rule.packets()).u64(rule.bytes());
    if (version != Version.OF_10) {
      MatchCodec.write(version, rule.match(), out);
    }
    InstructionCodec.write(version, rule.instructions(), out);
    return out.setLength(0, 0).toBytes();
  }

  /** Writes a duration as seconds and nanoseconds. */
  public static Writer writeAge(long nanos, Writer out) {
    return out.u32(nanos / NANOS_PER_SECOND).u32(nanos % NANOS_PER_SECOND);
  }
}
