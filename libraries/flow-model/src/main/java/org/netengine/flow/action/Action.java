package org.netengine.flow.action;

import java.util.List;
import java.util.StringJoiner;

/** One step of an action list. */
public sealed interface Action permits Action.Output, Action.ToGroup, Action.SetLoosely, Edit {
  static Action output(int port) {
    return new Output(port, Output.WHOLE_PACKET);
  }

  /** The list as text. An empty one reads {@code drop}. */
  static String describe(List<? extends Action> actions) {
    StringJoiner text = new StringJoiner(",").setEmptyValue("drop");
    actions.forEach(action -> text.add(action.toString()));
    return text.toString();
  }

  /**
   * Sends the packet as it stands.
   *
   * @param maxLength how many bytes the controller gets, if that is where it goes
   */
  record Output(int port, int maxLength) implements Action {
    public static final int WHOLE_PACKET = 0xFFFF;

    @Override
    public String toString() {
      return "output:" + Port.name(port);
    }
  }

  /** Hands the packet to a group. */
  record ToGroup(int id) implements Action {
    @Override
    public String toString() {
      return "group:" + Integer.toUnsignedString(id);
    }
  }

  /**
   * OpenFlow 1.0's way to set a field. A VLAN field adds a tag to a packet with none, and a TCP
   * port stands for the UDP and SCTP port too.
   */
  record SetLoosely(Edit.SetField edit) implements Action {
    @Override
    public String toString() {
      return edit.toString();
    }
  }
}
