package org.netengine.api.composition;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Copy;

/** What a module, or a part of a composition, makes of one packet. */
public sealed interface Verdict {
  Verdict ABSTAIN = new Abstain();

  /** The modules whose word this is. */
  List<String> modules();

  /** Such as {@code drop}, or the rewrites and the output of each copy. */
  String describe();

  /** It leaves the packet to others. */
  record Abstain() implements Verdict {
    @Override
    public List<String> modules() {
      return List.of();
    }

    @Override
    public String describe() {
      return "abstain";
    }
  }

  /**
   * It drops the packet.
   *
   * @param veto whether this wins under every policy
   */
  record Drop(List<String> modules, boolean veto) implements Verdict {
    public Drop {
      modules = List.copyOf(modules);
    }

    @Override
    public String describe() {
      return "drop";
    }
  }

  /**
   * It rewrites the packet, sends it, or both.
   *
   * @param copies in order of port. Those without a port are kept only if no copy has one
   * @param fromRule whether a module's rule says so, as the event {@code flowMod} asks
   */
  record Forward(List<Copy> copies, List<String> modules, boolean fromRule) implements Verdict {
    public Forward {
      if (copies.isEmpty()) {
        throw new IllegalArgumentException("a verdict with no copies is a drop");
      }
      if (copies.size() > 1 && copies.stream().anyMatch(Copy::hasPort)) {
        copies =
            copies.stream()
                .filter(Copy::hasPort)
                .sorted(Comparator.comparingInt(Copy::port))
                .toList();
      }
      copies = List.copyOf(copies);
      modules = List.copyOf(modules);
    }

    @Override
    public String describe() {
      StringJoiner text = new StringJoiner("; ");
      for (Copy copy : copies) {
        List<Action> actions = new ArrayList<>(copy.rewrite().edits());
        if (copy.hasPort()) {
          actions.add(Action.output(copy.port()));
        }
        text.add(Action.describe(actions));
      }
      return text.toString();
    }

    public boolean hasOutputs() {
      return copies.get(0).hasPort();
    }
  }
}
