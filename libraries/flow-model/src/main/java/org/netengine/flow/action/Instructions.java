package org.netengine.flow.action;

import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * What a rule does, in the order in which a switch does it.
 *
 * @param meter 0 for none
 * @param clear whether it empties the action set
 * @param write actions for the action set, which runs when the packet leaves the last table
 * @param nextTable 0 for none
 */
public record Instructions(
    int meter,
    List<Action> apply,
    boolean clear,
    List<Action> write,
    long metadata,
    long metadataMask,
    int nextTable) {
  public static final Instructions DROP = applying(List.of());

  public Instructions {
    apply = List.copyOf(apply);
    write = List.copyOf(write);
  }

  public static Instructions applying(List<Action> actions) {
    return new Instructions(0, actions, false, List.of(), 0, 0, 0);
  }

  public Instructions withMeter(int id) {
    return new Instructions(id, apply, clear, write, metadata, metadataMask, nextTable);
  }

  /** The applied and the written actions. */
  public Stream<Action> actions() {
    return Stream.concat(apply.stream(), write.stream());
  }

  public boolean outputsTo(int port) {
    return actions().anyMatch(action -> action instanceof Action.Output out && out.port() == port);
  }

  public boolean usesGroup(int id) {
    return actions().anyMatch(action -> action instanceof Action.ToGroup group && group.id() == id);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(",").setEmptyValue("drop");
    if (meter != 0) {
      text.add(new Edit.Meter(meter).toString());
    }
    apply.forEach(action -> text.add(action.toString()));
    if (clear) {
      text.add("clear_actions");
    }
    if (!write.isEmpty()) {
      text.add("write_actions(" + Action.describe(write) + ")");
    }
    if (metadataMask != 0) {
      text.add("write_metadata:0x%x/0x%x".formatted(metadata, metadataMask));
    }
    if (nextTable != 0) {
      text.add("goto_table:" + nextTable);
    }
    return text.toString();
  }
}
