package org.netengine.flow.openflow;

import java.util.List;
import java.util.OptionalInt;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.RuleFilter;

/**
 * A FLOW_MOD. Start from {@link #add} or {@link #delete}, and refine with the {@code with} methods.
 *
 * @param idleTimeout seconds, or 0 for none; likewise {@code hardTimeout}
 * @param bufferId a packet to run through the tables afterwards, or {@link PacketIn#NO_BUFFER}
 * @param outPort with {@code outGroup} and {@code cookieMask}, narrows what is deleted
 */
public record FlowMod(
    Command command,
    int table,
    Match match,
    int priority,
    Instructions instructions,
    long cookie,
    long cookieMask,
    int idleTimeout,
    int hardTimeout,
    int flags,
    int bufferId,
    int outPort,
    int outGroup) {
  public static final int SEND_FLOW_REMOVED = 1;
  public static final int CHECK_OVERLAP = 2;
  public static final int RESET_COUNTS = 4;
  public static final int MAX_PRIORITY = 0xFFFF;

  /** In OpenFlow 1.0 the bit of {@link #RESET_COUNTS} asks for the emergency table. */
  private static final int EMERGENCY = 4;

  private static final List<Command> COMMANDS = List.of(Command.values());

  /** In the order of their numbers on the wire. */
  public enum Command {
    ADD,
    MODIFY,
    MODIFY_STRICT,
    DELETE,
    DELETE_STRICT;

    public boolean deletes() {
      return this == DELETE || this == DELETE_STRICT;
    }
  }

  /** A command on table 0, with no cookie, timeouts or flags. */
  public static FlowMod of(Command command, Match match, int priority, Instructions instructions) {
    return new FlowMod(
        command,
        0,
        match,
        priority,
        instructions,
        0,
        0,
        0,
        0,
        0,
        PacketIn.NO_BUFFER,
        Port.ANY,
        Group.ANY);
  }

  /** Adds a rule that applies these actions. With none, it drops. */
  public static FlowMod add(Match match, int priority, List<Action> actions) {
    return of(Command.ADD, match, priority, Instructions.applying(actions));
  }

  /** Deletes, from every table, the rules that lie within the match. */
  public static FlowMod delete(Match match) {
    return of(Command.DELETE, match, 0, Instructions.DROP).withTable(RuleFilter.ALL_TABLES);
  }

  /** Deletes the one rule of table 0 with this match and priority. */
  public static FlowMod deleteStrict(Match match, int priority) {
    return of(Command.DELETE_STRICT, match, priority, Instructions.DROP);
  }

  public FlowMod withTable(int id) {
    return with(id, cookie, idleTimeout, hardTimeout, flags, outPort);
  }

  public FlowMod withCookie(long value) {
    return with(table, value, idleTimeout, hardTimeout, flags, outPort);
  }

  public FlowMod withTimeouts(int idleSeconds, int hardSeconds) {
    return with(table, cookie, idleSeconds, hardSeconds, flags, outPort);
  }

  public FlowMod withFlags(int value) {
    return with(table, cookie, idleTimeout, hardTimeout, value, outPort);
  }

  public FlowMod withOutPort(int port) {
    return with(table, cookie, idleTimeout, hardTimeout, flags, port);
  }

  private FlowMod with(int newTable, long newCookie, int idle, int hard, int newFlags, int port) {
    return new FlowMod(
        command,
        newTable,
        match,
        priority,
        instructions,
        newCookie,
        cookieMask,
        idle,
        hard,
        newFlags,
        bufferId,
        port,
        outGroup);
  }

  /** The rules that a modification or deletion concerns. */
  public RuleFilter filter() {
    boolean strict = command == Command.MODIFY_STRICT || command == Command.DELETE_STRICT;
    return new RuleFilter(
        table,
        match,
        strict ? OptionalInt.of(priority) : OptionalInt.empty(),
        cookie,
        cookieMask,
        command.deletes() ? outPort : Port.ANY,
        command.deletes() ? outGroup : Group.ANY);
  }

  /**
   * Reads a message of any version.
   *
   * @throws OpenFlowException if it is invalid, or uses what the model lacks
   */
  public static FlowMod decode(byte[] message) {
    Version version = Header.version(message);
    if (version == Version.OF_10) {
      return decode10(message);
    }
    Reader in = Reader.body(message);
    long cookie = in.u64();
    long cookieMask = in.u64();
    int table = in.u8();
    Command command = command(in.u8());
    int idle = in.u16();
    int hard = in.u16();
    int priority = in.u16();
    int buffer = in.u32();
    int port = in.u32();
    int group = in.u32();
    int flags = in.u16();
    Match match = MatchCodec.read(version, in.skip(2));
    Instructions instructions =
        command.deletes() ? Instructions.DROP : InstructionCodec.read(version, in);
    return new FlowMod(
        command,
        table,
        match,
        priority,
        instructions,
        cookie,
        cookieMask,
        idle,
        hard,
        flags,
        buffer,
        port,
        group);
  }

  private static FlowMod decode10(byte[] message) {
    Reader in = Reader.body(message);
    Match match = MatchCodec.read(Version.OF_10, in);
    long cookie = in.u64();
    Command command = command(in.u16());
    int idle = in.u16();
    int hard = in.u16();
    int given = in.u16();
    // OpenFlow 1.0 puts a rule without wildcards above all others.
    boolean exact = (Reader.body(message).u32() & Match10Codec.ALL_WILDCARDS) == 0;
    int priority = exact ? MAX_PRIORITY : given;
    int buffer = in.u32();
    int port = in.port(Version.OF_10);
    int flags = in.u16();
    if ((flags & EMERGENCY) != 0) {
      throw idle == 0 && hard == 0
          ? ErrorCode.NO_EMERGENCY_TABLE.because("there is no emergency table")
          : ErrorCode.BAD_EMERGENCY_TIMEOUT.because("an emergency rule cannot have a timeout");
    }
    Instructions instructions =
        command.deletes() ? Instructions.DROP : InstructionCodec.read(Version.OF_10, in);
    return new FlowMod(
        command,
        0,
        match,
        priority,
        instructions,
        cookie,
        0,
        idle,
        hard,
        flags,
        buffer,
        port,
        Group.ANY);
  }

  private static Command command(int number) {
    if (number >= COMMANDS.size()) {
      throw ErrorCode.BAD_FLOW_COMMAND.because("no FLOW_MOD has the command " + number);
    }
    return COMMANDS.get(number);
  }

  /**
   * The message.
   *
   * @throws OpenFlowException if the version cannot express it
   */
  public byte[] encode(Version version, int xid) {
    Writer out = Writer.message(version, Kind.FLOW_MOD, xid);
    if (version == Version.OF_10) {
      if (table != 0 && table != RuleFilter.ALL_TABLES) {
        throw ErrorCode.BAD_TABLE.because("OpenFlow 1.0 has no table " + table);
      }
      MatchCodec.write(version, match, out);
      out.u64(cookie).u16(command.ordinal()).u16(idleTimeout).u16(hardTimeout).u16(priority);
      out.u32(bufferId).port(version, outPort).u16(flags & (SEND_FLOW_REMOVED | CHECK_OVERLAP));
    } else {
      out.u64(cookie).u64(cookieMask).u8(table).u8(command.ordinal());
      out.u16(idleTimeout).u16(hardTimeout).u16(priority);
      out.u32(bufferId).u32(outPort).u32(outGroup).u16(flags).pad(2);
      MatchCodec.write(version, match, out);
    }
    InstructionCodec.write(version, instructions, out);
    return out.finish();
  }

  /**
   * Whether a message of OpenFlow 1.3 or later is a modification with an empty match, whatever its
   * actions.
   */
  public static boolean modifiesWithEmptyMatch(byte[] message) {
    int commandAt = 25;
    int matchLengthAt = 50;
    return Kind.of(message) == Kind.FLOW_MOD
        && Header.version(message) != Version.OF_10
        && message.length >= matchLengthAt + 2
        && (message[commandAt] == Command.MODIFY.ordinal()
            || message[commandAt] == Command.MODIFY_STRICT.ordinal())
        && Reader.u16(message, matchLengthAt) == 4;
  }

  /** The cookie of a FLOW_MOD, of which the first 64 bytes are enough. */
  public static long cookieOf(byte[] message) {
    boolean matchFirst = Header.version(message) == Version.OF_10;
    return Reader.body(message).skip(matchFirst ? Match10Codec.LENGTH : 0).u64();
  }
}
