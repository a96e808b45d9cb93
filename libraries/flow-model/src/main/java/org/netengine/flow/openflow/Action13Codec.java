package org.netengine.flow.openflow;

import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Layer;

/** Actions as OpenFlow 1.3 and 1.4 encode them. */
final class Action13Codec {
  private static final int OUTPUT = 0;
  private static final int SET_MPLS_TTL = 15;
  private static final int DEC_MPLS_TTL = 16;
  private static final int PUSH_VLAN = 17;
  private static final int POP_VLAN = 18;
  private static final int PUSH_MPLS = 19;
  private static final int POP_MPLS = 20;
  private static final int SET_QUEUE = 21;
  private static final int GROUP = 22;
  private static final int SET_NW_TTL = 23;
  private static final int DEC_NW_TTL = 24;
  private static final int SET_FIELD = 25;

  private Action13Codec() {}

  static Action read(int type, Reader in) {
    return switch (type) {
      case OUTPUT -> ActionCodec.output(in.u32(), in.u16());
      case SET_MPLS_TTL -> new Edit.SetTtl(Layer.MPLS, in.u8());
      case DEC_MPLS_TTL -> new Edit.DecrementTtl(Layer.MPLS);
      case PUSH_VLAN, PUSH_MPLS -> push(type, in.u16());
      case POP_VLAN -> new Edit.PopVlan();
      case POP_MPLS -> new Edit.PopMpls(in.u16());
      case SET_QUEUE -> new Edit.SetQueue(in.u32());
      case GROUP -> new Action.ToGroup(in.u32());
      case SET_NW_TTL -> new Edit.SetTtl(Layer.IP, in.u8());
      case DEC_NW_TTL -> new Edit.DecrementTtl(Layer.IP);
      case SET_FIELD -> OxmCodec.readSetField(in);
      default -> throw ActionCodec.unknown(type);
    };
  }

  private static Action push(int type, int etherType) {
    if (!(type == PUSH_VLAN ? EtherType.isVlan(etherType) : EtherType.isMpls(etherType))) {
      throw ErrorCode.BAD_ARGUMENT.because(
          "a tag of type 0x%04x cannot be pushed".formatted(etherType));
    }
    return new Edit.Push(etherType);
  }

  static void write(Action action, Writer out) {
    int start = out.size();
    if (action instanceof Action.Output output) {
      start(OUTPUT, out).u32(output.port()).u16(output.maxLength());
    } else if (action instanceof Edit.SetField set) {
      OxmCodec.writeSetField(set, start(SET_FIELD, out));
    } else if (action instanceof Action.ToGroup group) {
      start(GROUP, out).u32(group.id());
    } else if (action instanceof Edit.Push push) {
      start(EtherType.isMpls(push.etherType()) ? PUSH_MPLS : PUSH_VLAN, out).u16(push.etherType());
    } else if (action instanceof Edit.PopVlan) {
      start(POP_VLAN, out);
    } else if (action instanceof Edit.PopMpls pop) {
      start(POP_MPLS, out).u16(pop.etherType());
    } else if (action instanceof Edit.SetTtl set) {
      start(set.layer() == Layer.MPLS ? SET_MPLS_TTL : SET_NW_TTL, out).u8(set.ttl());
    } else if (action instanceof Edit.DecrementTtl decrement) {
      start(decrement.layer() == Layer.MPLS ? DEC_MPLS_TTL : DEC_NW_TTL, out);
    } else if (action instanceof Edit.SetQueue queue) {
      start(SET_QUEUE, out).u32(queue.id());
    } else {
      throw ErrorCode.BAD_ACTION_TYPE.because("OpenFlow 1.3 has no action like " + action);
    }
    out.align(start).setLength(start + 2, start);
  }

  private static Writer start(int type, Writer out) {
    return out.u16(type).u16(0);
  }
}
