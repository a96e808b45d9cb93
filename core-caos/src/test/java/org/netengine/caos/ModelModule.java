package org.netengine.caos;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Fields;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;

/** What the reference evaluator knows of a module: its tables, and how it answers. */
final class ModelModule {
  /** What a module does when it is asked. */
  enum Answer {
    SILENCE,
    FORWARD,
    RULE,
    DROP,
    EXCEPTION
  }

  /** Above every rule that is drawn. */
  static final int LEARNT_PRIORITY = 9;

  private record Entry(FlowMod rule, long addedAt) {}

  final int number;
  final Map<Integer, GroupMod> groups = new HashMap<>();
  private final boolean answers;
  private final LongSupplier milliseconds;

  /** In the order of their adding. */
  private final List<Entry> entries = new ArrayList<>();

  ModelModule(int number, boolean answers, LongSupplier milliseconds) {
    this.number = number;
    this.answers = answers;
    this.milliseconds = milliseconds;
  }

  List<FlowMod> rules() {
    return entries.stream().map(Entry::rule).toList();
  }

  /** All packets of a flow get the same answer. */
  Answer answerTo(Bits headers) {
    return answers
        ? Answer.values()[Math.floorMod(headers.hashCode() + number, Answer.values().length)]
        : Answer.SILENCE;
  }

  int portFor(Bits headers) {
    return 2 + Math.floorMod(headers.hashCode(), 3);
  }

  /** Plays this module in the engine. */
  void handle(TestModule module, PacketIn event) {
    Bits headers = event.packet().headers();
    List<Action> output = TestModule.outputs(portFor(headers));
    switch (answerTo(headers)) {
      case FORWARD -> module.send(PacketOut.of(event, output));
      case DROP -> module.send(PacketOut.of(event, List.of()));
      case EXCEPTION -> module.threw = true;
      case RULE -> {
        // A rule that the packet does not match would be one more thing for the oracle to know.
        if (!event.packet().isFragment() && !event.packet().hasStackedTags()) {
          FlowMod rule =
              FlowMod.add(
                  MatchCodec.around(headers, Fields.flowMask(headers), Version.OF_13),
                  LEARNT_PRIORITY,
                  output);
          apply(rule);
          module.send(rule);
        }
        module.send(PacketOut.of(event, output));
      }
      case SILENCE -> {}
    }
  }

  void apply(FlowMod command) {
    if (command.command().deletes()) {
      entries.removeIf(it -> command.match().contains(it.rule.match()));
      return;
    }
    for (int i = 0; i < entries.size(); i++) {
      FlowMod old = entries.get(i).rule;
      if (old.table() == command.table()
          && old.priority() == command.priority()
          && old.match().equals(command.match())) {
        entries.set(
            i,
            command.command() == FlowMod.Command.ADD
                ? new Entry(command, milliseconds.getAsLong())
                : new Entry(
                    command.withTimeouts(old.idleTimeout(), old.hardTimeout()),
                    entries.get(i).addedAt));
        return;
      }
    }
    entries.add(new Entry(command, milliseconds.getAsLong()));
  }

  @Override
  public String toString() {
    return rules().stream()
            .map(
                it ->
                    "%n  table=%d priority=%d %s -> %s"
                        .formatted(it.table(), it.priority(), it.match(), it.instructions()))
            .collect(Collectors.joining())
        + "\n  "
        + groups.values()
        + "\n";
  }

  /** Removes the rules whose time is up, after so many milliseconds with no packet. */
  void expire(long quiet) {
    entries.removeIf(
        it ->
            (it.rule.hardTimeout() != 0
                    && milliseconds.getAsLong() - it.addedAt > 1000L * it.rule.hardTimeout())
                || (it.rule.idleTimeout() != 0 && quiet > 1000L * it.rule.idleTimeout()));
  }
}
