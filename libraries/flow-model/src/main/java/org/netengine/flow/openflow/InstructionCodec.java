package org.netengine.flow.openflow;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.table.RuleFilter;

/** A rule's instructions in any version. OpenFlow 1.0 has only a list of actions. */
final class InstructionCodec {
  private static final int GOTO_TABLE = 1;
  private static final int WRITE_METADATA = 2;
  private static final int WRITE_ACTIONS = 3;
  private static final int APPLY_ACTIONS = 4;
  private static final int CLEAR_ACTIONS = 5;
  private static final int METER = 6;

  private InstructionCodec() {}

  static Instructions read(Version version, Reader in) {
    if (version == Version.OF_10) {
      return Instructions.applying(ActionCodec.read(version, in));
    }
    List<Action> apply = List.of();
    List<Action> write = List.of();
    long metadata = 0;
    long metadataMask = 0;
    int meter = 0;
    int nextTable = 0;
    int seen = 0;
    while (in.hasMore()) {
      int type = in.u16();
      Reader body = in.part(in.u16() - 4);
      switch (type) {
        case GOTO_TABLE -> nextTable = readNextTable(body);
        case WRITE_METADATA -> {
          metadata = body.skip(4).u64();
          metadataMask = body.u64();
        }
        case WRITE_ACTIONS -> write = ActionCodec.read(version, body.skip(4));
        case APPLY_ACTIONS -> apply = ActionCodec.read(version, body.skip(4));
        case CLEAR_ACTIONS -> body.skip(4);
        case METER -> meter = body.u32();
        case ActionCodec.EXPERIMENTER ->
            throw ErrorCode.BAD_INSTRUCTION_EXPERIMENTER.because(
                "an experimenter instruction cannot be composed");
        default -> throw ErrorCode.UNKNOWN_INSTRUCTION.because("no instruction has type " + type);
      }
      if ((seen & 1 << type) != 0) {
        throw ErrorCode.UNSUPPORTED_INSTRUCTION.because("two instructions have type " + type);
      }
      seen |= 1 << type;
    }
    boolean clear = (seen & 1 << CLEAR_ACTIONS) != 0;
    return new Instructions(
        meter, apply, clear, write, metadata & metadataMask, metadataMask, nextTable);
  }

  private static int readNextTable(Reader in) {
    int table = in.u8();
    if (table == 0 || table == RuleFilter.ALL_TABLES) {
      throw ErrorCode.BAD_NEXT_TABLE.because("no packet can go on to table " + table);
    }
    return table;
  }

  static void write(Version version, Instructions instructions, Writer out) {
    if (version == Version.OF_10) {
      if (!instructions.equals(Instructions.applying(instructions.apply()))) {
        throw ErrorCode.UNSUPPORTED_INSTRUCTION.because("OpenFlow 1.0 cannot do " + instructions);
      }
      ActionCodec.write(version, instructions.apply(), out);
      return;
    }
    if (instructions.meter() != 0) {
      out.u16(METER).u16(8).u32(instructions.meter());
    }
    writeActions(APPLY_ACTIONS, version, instructions.apply(), out);
    if (instructions.clear()) {
      out.u16(CLEAR_ACTIONS).u16(8).pad(4);
    }
    writeActions(WRITE_ACTIONS, version, instructions.write(), out);
    if (instructions.metadataMask() != 0) {
      out.u16(WRITE_METADATA).u16(24).pad(4);
      out.u64(instructions.metadata()).u64(instructions.metadataMask());
    }
    if (instructions.nextTable() != 0) {
      out.u16(GOTO_TABLE).u16(8).u8(instructions.nextTable()).pad(3);
    }
  }

  private static void writeActions(int type, Version version, List<Action> actions, Writer out) {
    if (!actions.isEmpty()) {
      int start = out.size();
      ActionCodec.write(version, actions, out.u16(type).pad(6));
      out.setLength(start + 2, start);
    }
  }
}
