package org.netengine.flow.openflow;

import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/** A FLOW_REMOVED, as far as the engine needs it. */
public record FlowRemoved(long cookie, long packets, long bytes) {
  /** In the order of their numbers on the wire. */
  public enum Reason {
    IDLE_TIMEOUT,
    HARD_TIMEOUT,
    DELETE,
    GROUP_DELETE,
    METER_DELETE
  }

  public static FlowRemoved decode(byte[] message) {
    Reader in = atCookie(message);
    return new FlowRemoved(in.u64(), in.skip(16).u64(), in.u64());
  }

  /**
   * Selects the rule that a message reports.
   *
   * @throws OpenFlowException if its match uses what the model lacks
   */
  public static RuleFilter ruleOf(byte[] message) {
    Version version = Header.version(message);
    Reader in = Reader.body(message);
    if (version == Version.OF_10) {
      return RuleFilter.exactly(0, MatchCodec.read(version, in), in.skip(8).u16());
    }
    int priority = in.skip(8).u16();
    int table = in.skip(1).u8();
    return RuleFilter.exactly(table, MatchCodec.read(version, in.skip(28)), priority);
  }

  /** The number of the {@link Reason} in a message. */
  public static int reasonOf(byte[] message) {
    return atCookie(message).skip(10).u8();
  }

  private static Reader atCookie(byte[] message) {
    return Reader.body(message)
        .skip(Header.version(message) == Version.OF_10 ? Match10Codec.LENGTH : 0);
  }

  /** The message that reports a rule's removal at this time. */
  public static byte[] encode(Version version, Rule rule, Reason reason, long now) {
    Writer out = Writer.message(version, Kind.FLOW_REMOVED, 0);
    if (version == Version.OF_10) {
      Match10Codec.report(rule.match(), out);
    }
    boolean known =
        switch (reason) {
          case GROUP_DELETE -> version != Version.OF_10;
          case METER_DELETE -> version == Version.OF_14;
          default -> true;
        };
    out.u64(rule.cookie()).u16(rule.priority()).u8((known ? reason : Reason.DELETE).ordinal());
    FlowStats.writeAge(now - rule.createdAt(), out.u8(rule.table()));
    out.u16(rule.idleTimeout()).u16(version == Version.OF_10 ? 0 : rule.hardTimeout());
    out.u64(rule.packets()).u64(rule.bytes());
    if (version != Version.OF_10) {
      MatchCodec.write(version, rule.match(), out);
    }
    return out.finish();
  }
}
