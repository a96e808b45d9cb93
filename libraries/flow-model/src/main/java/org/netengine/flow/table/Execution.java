package org.netengine.flow.table;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.trace.TracedPacket;

/** One packet's way through a pipeline. */
final class Execution {
  /** Chained groups can multiply a packet without end. Past this many actions it is dropped. */
  private static final int MAX_ACTIONS = 4096;

  /** The packet as it stands, and the change since it entered. */
  private record State(TracedPacket packet, Rewrite rewrite) {
    State after(Edit edit) {
      if (!packet.isChangedBy(edit)) {
        return this;
      }
      return new State(packet.afterInSwitch(edit), rewrite.then(edit));
    }
  }

  private final Pipeline pipeline;
  private final Surroundings surroundings;
  private List<Copy> copies = List.of();
  private Outcome.@Nullable Punt punt;
  private @Nullable Rule currentRule;
  private int actionsRun;

  /** Whether the packet was handed to a group or to the tables, which then decide its fate. */
  private boolean handedOn;

  /** Whether the last rule, or else the PACKET_OUT, has an action that rewrites. */
  private boolean endsInRewrite;

  Execution(Pipeline pipeline, Surroundings surroundings) {
    this.pipeline = pipeline;
    this.surroundings = surroundings;
  }

  Outcome runTables(TracedPacket packet) {
    surroundings.resized(packet.rewrite().lengthChange());
    return finish(tables(new State(packet, Rewrite.NONE)));
  }

  Outcome runActions(List<Action> actions, TracedPacket packet) {
    surroundings.resized(packet.rewrite().lengthChange());
    endsInRewrite = rewrites(actions);
    return finish(run(actions, new State(packet.after(Rewrite.NONE), Rewrite.NONE)));
  }

  /** A way with no output drops, unless its last step is there to rewrite. */
  private Outcome finish(@Nullable State last) {
    if (actionsRun > MAX_ACTIONS) {
      return new Outcome(List.of(), null);
    }
    if (copies.isEmpty()
        && punt == null
        && last != null
        && endsInRewrite
        && !handedOn
        && changesPacket(last.rewrite)) {
      emit(new Copy(Port.ANY, last.rewrite));
    }
    return new Outcome(copies, punt);
  }

  private static boolean rewrites(List<Action> actions) {
    for (Action action : actions) {
      if (action instanceof Edit || action instanceof Action.SetLoosely) {
        return true;
      }
    }
    return false;
  }

  private static boolean changesPacket(Rewrite rewrite) {
    return rewrite.edits().size() > rewrite.in(Slot.METER).size();
  }

  /** Returns null if the packet missed in some table. */
  private @Nullable State tables(State start) {
    State state = start;
    List<Action> written = List.of();
    int id = 0;
    do {
      FlowTable table = pipeline.table(id);
      Rule rule = surroundings.lookUp(table, state.packet.asMatched());
      surroundings.lookedUp(table, state.packet, rule);
      if (rule == null) {
        if (id == 0 && punt == null) {
          punt = new Outcome.Punt(state.packet, state.rewrite, null, true);
        }
        return null;
      }
      currentRule = rule;
      Instructions instructions = rule.instructions();
      endsInRewrite = rewrites(instructions.apply()) || rewrites(instructions.write());
      state = run(instructions, state);
      written = instructions.clear() ? List.of() : written;
      if (!instructions.write().isEmpty()) {
        written = Stream.concat(written.stream(), instructions.write().stream()).toList();
      }
      id = instructions.nextTable();
    } while (id != 0);
    return written.isEmpty() ? state : run(ActionSet.ordered(written), state);
  }

  private State run(Instructions instructions, State start) {
    State metered =
        instructions.meter() == 0 ? start : start.after(new Edit.Meter(instructions.meter()));
    State state = run(instructions.apply(), metered);
    if (instructions.metadataMask() == 0) {
      return state;
    }
    long kept = state.packet.headers().get(Field.METADATA) & ~instructions.metadataMask();
    return new State(state.packet.withMetadata(kept | instructions.metadata()), state.rewrite);
  }

  private State run(List<Action> actions, State start) {
    State state = start;
    for (int i = 0; i < actions.size() && ++actionsRun <= MAX_ACTIONS; i++) {
      Action action = actions.get(i);
      if (action instanceof Action.Output output) {
        output(output.port(), state);
      } else if (action instanceof Edit edit) {
        state = edit(edit, state);
      } else if (action instanceof Action.SetLoosely loose) {
        state = setLoosely(loose.edit(), state);
      } else if (action instanceof Action.ToGroup group) {
        runGroup(group.id(), state);
      }
    }
    return state;
  }

  private State edit(Edit edit, State state) {
    if (edit instanceof Edit.DecrementTtl decrement && state.packet.isChangedBy(edit)) {
      surroundings.decrementing(
          decrement, new Outcome.Punt(state.packet, state.rewrite, currentRule, false));
    }
    State next = state.after(edit);
    if (edit instanceof Edit.PopMpls) {
      surroundings.resized(next.packet.rewrite().lengthChange());
    }
    return next;
  }

  private void output(int port, State state) {
    if (port == Port.TABLE) {
      handedOn = true;
      tables(state);
    } else if (port != Port.CONTROLLER) {
      emit(new Copy(port, state.rewrite));
    } else if (punt == null || punt.miss()) {
      boolean miss = currentRule != null && currentRule.isTableMiss();
      punt = new Outcome.Punt(state.packet, state.rewrite, currentRule, miss);
    }
  }

  /** Most packets make one copy or none, which takes no list that can grow. */
  private void emit(Copy copy) {
    if (copies.isEmpty()) {
      copies = List.of(copy);
    } else {
      copies = copies.size() == 1 ? new ArrayList<>(copies) : copies;
      copies.add(copy);
    }
  }

  private static State setLoosely(Edit.SetField set, State state) {
    if (set.slot().equals(Slot.VLAN)) {
      boolean tagged = Layer.VLAN.isIn(state.packet);
      return (tagged ? state : state.after(new Edit.Push(EtherType.VLAN))).after(set);
    }
    boolean source = set.field() == Field.TCP_SRC;
    return state
        .after(set)
        .after(Edit.set(source ? Field.UDP_SRC : Field.UDP_DST, set.value()))
        .after(Edit.set(source ? Field.SCTP_SRC : Field.SCTP_DST, set.value()));
  }

  private void runGroup(int id, State state) {
    handedOn = true;
    surroundings.consulted(pipeline.groups(), id);
    Group group = pipeline.groups().get(id);
    if (group == null) {
      return;
    }
    surroundings.passed(group);
    for (int bucket :
        new BucketChoice(pipeline.groups(), surroundings).choose(group, state.packet)) {
      surroundings.passed(group.bucketCounts().get(bucket));
      run(ActionSet.ordered(group.buckets().get(bucket).actions()), state);
    }
  }
}
