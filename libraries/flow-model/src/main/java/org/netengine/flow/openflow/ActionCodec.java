package org.netengine.flow.openflow;

import java.util.ArrayList;
import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;

/** Action lists in any version. */
public final class ActionCodec {
  static final int EXPERIMENTER = 0xFFFF;

  private ActionCodec() {}

  /** Reads actions up to the reader's end. */
  public static List<Action> read(Version version, Reader in) {
    List<Action> actions = new ArrayList<>(2);
    while (in.hasMore()) {
      int type = in.u16();
      int length = in.u16();
      if (length == 0 || length % 8 != 0 || length - 4 > in.remaining()) {
        throw ErrorCode.BAD_ACTION_LENGTH.because("an action has a length of " + length);
      }
      if (version == Version.OF_10) {
        Action10Codec.read(type, in.part(length - 4), actions);
      } else {
        actions.add(Action13Codec.read(type, in.part(length - 4)));
      }
    }
    return actions;
  }

  public static void write(Version version, List<Action> actions, Writer out) {
    if (version == Version.OF_10) {
      Action10Codec.write(actions, out);
    } else {
      for (Action action : actions) {
        Action13Codec.write(action, out);
      }
    }
  }

  /** Whether a switch of this version can do these actions to this packet. */
  public static boolean canExpress(Version version, List<Action> actions, HeaderView packet) {
    if (version != Version.OF_10) {
      return true;
    }
    int pushed = 0;
    for (Action action : actions) {
      if (action instanceof Edit.PopVlan) {
        pushed--;
      } else if (action instanceof Edit.Push && pushed++ + (Layer.VLAN.isIn(packet) ? 1 : 0) != 0) {
        return false;
      } else if (action instanceof Edit.SetField set
          && !set.slot().equals(Slot.VLAN)
          && set.field().layer() != Layer.ANY
          && !Layer.IPV4.isIn(packet)) {
        return false;
      }
    }
    try {
      Action10Codec.write(actions, new Writer());
      return true;
    } catch (OpenFlowException e) {
      return false;
    }
  }

  static Action output(int port, int maxLength) {
    if (!Port.isPhysical(port) && (port == Port.ANY || port < Port.IN_PORT || port == 0)) {
      throw ErrorCode.BAD_OUT_PORT.because("nothing can be sent to port " + Port.name(port));
    }
    return new Action.Output(port, maxLength);
  }

  static OpenFlowException unknown(int type) {
    return type == EXPERIMENTER
        ? ErrorCode.BAD_ACTION_EXPERIMENTER.because("an experimenter action cannot be composed")
        : ErrorCode.BAD_ACTION_TYPE.because("an action of type " + type + " cannot be composed");
  }
}
