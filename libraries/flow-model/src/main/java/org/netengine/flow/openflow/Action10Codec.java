package org.netengine.flow.openflow;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;

/** Action lists as OpenFlow 1.0 encodes them. */
final class Action10Codec {
  private static final int OUTPUT = 0;
  private static final int SET_VLAN_VID = 1;
  private static final int SET_VLAN_PCP = 2;
  private static final int STRIP_VLAN = 3;
  private static final int SET_DL_SRC = 4;
  private static final int SET_DL_DST = 5;
  private static final int SET_NW_SRC = 6;
  private static final int SET_NW_DST = 7;
  private static final int SET_NW_TOS = 8;
  private static final int SET_TP_SRC = 9;
  private static final int SET_TP_DST = 10;
  private static final int ENQUEUE = 11;

  private Action10Codec() {}

  static void read(int type, Reader in, List<Action> into) {
    switch (type) {
      case OUTPUT -> into.add(ActionCodec.output(in.port(Version.OF_10), in.u16()));
      case SET_VLAN_VID -> into.add(loosely(Field.VLAN_VID, in.u16()));
      case SET_VLAN_PCP -> into.add(loosely(Field.VLAN_PCP, in.u8()));
      case STRIP_VLAN -> into.add(new Edit.PopVlan());
      case SET_DL_SRC -> into.add(Edit.set(Field.ETH_SRC, in.number(6)));
      case SET_DL_DST -> into.add(Edit.set(Field.ETH_DST, in.number(6)));
      case SET_NW_SRC -> into.add(Edit.set(Field.IPV4_SRC, in.u32()));
      case SET_NW_DST -> into.add(Edit.set(Field.IPV4_DST, in.u32()));
      case SET_NW_TOS -> into.add(Edit.set(Field.IP_DSCP, in.u8() >> 2));
      case SET_TP_SRC -> into.add(loosely(Field.TCP_SRC, in.u16()));
      case SET_TP_DST -> into.add(loosely(Field.TCP_DST, in.u16()));
      case ENQUEUE -> {
        Action output = ActionCodec.output(in.port(Version.OF_10), 0);
        into.addAll(List.of(new Edit.SetQueue(in.skip(6).u32()), output, new Edit.SetQueue(0)));
      }
      default -> throw ActionCodec.unknown(type);
    }
  }

  private static Action loosely(Field field, int value) {
    return new Action.SetLoosely(Edit.set(field, value));
  }

  /** A pushed tag becomes a VLAN id that is set, which is right only on a packet with no tag. */
  static void write(List<Action> actions, Writer out) {
    int queue = 0;
    for (int i = 0; i < actions.size(); i++) {
      Action action = actions.get(i);
      int start = out.size();
      if (action instanceof Edit.SetQueue set) {
        queue = set.id();
        continue;
      }
      if (action instanceof Action.Output output) {
        boolean plain = queue == 0 && !isEnqueued(actions, i);
        start(plain ? OUTPUT : ENQUEUE, out).port(Version.OF_10, output.port());
        if (plain) {
          out.u16(output.maxLength());
        } else {
          out.pad(6).u32(queue);
        }
      } else if (action instanceof Action.SetLoosely loose) {
        writeSetField(loose.edit(), out);
      } else if (action instanceof Edit.SetField set) {
        writeSetField(set, out);
      } else if (action.equals(new Edit.Push(EtherType.VLAN))) {
        start(SET_VLAN_VID, out);
      } else if (action instanceof Edit.PopVlan) {
        start(STRIP_VLAN, out);
      } else {
        throw inexpressible(action);
      }
      out.align(start).setLength(start + 2, start);
    }
  }

  /** Whether an output is one that {@link #read} made of an ENQUEUE, which may name queue 0. */
  private static boolean isEnqueued(List<Action> actions, int output) {
    int marks = 0;
    while (marks < output && actions.get(output - marks - 1) instanceof Edit.SetQueue) {
      marks++;
    }
    // A lone mark that follows an output ends that output's ENQUEUE.
    boolean begins =
        marks > 1
            || (marks == 1 && (output == 1 || !(actions.get(output - 2) instanceof Action.Output)));
    return begins
        && output + 1 < actions.size()
        && actions.get(output + 1).equals(new Edit.SetQueue(0));
  }

  private static Writer start(int type, Writer out) {
    return out.u16(type).u16(0);
  }

  private static void writeSetField(Edit.SetField set, Writer out) {
    long value = set.value();
    switch (set.field()) {
      case VLAN_VID -> start(SET_VLAN_VID, out).u16(value & ~Field.VLAN_PRESENT);
      case VLAN_PCP -> start(SET_VLAN_PCP, out).u8(value);
      case ETH_SRC -> start(SET_DL_SRC, out).number(6, value);
      case ETH_DST -> start(SET_DL_DST, out).number(6, value);
      case IPV4_SRC -> start(SET_NW_SRC, out).u32(value);
      case IPV4_DST -> start(SET_NW_DST, out).u32(value);
      case IP_DSCP -> start(SET_NW_TOS, out).u8(value << 2);
      case TCP_SRC, UDP_SRC -> start(SET_TP_SRC, out).u16(value);
      case TCP_DST, UDP_DST -> start(SET_TP_DST, out).u16(value);
      default -> throw inexpressible(set);
    }
  }

  private static OpenFlowException inexpressible(Action action) {
    return ErrorCode.BAD_ACTION_TYPE.because("OpenFlow 1.0 has no action " + action);
  }
}
