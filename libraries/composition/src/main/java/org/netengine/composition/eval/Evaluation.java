package org.netengine.composition.eval;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.composition.plan.Step;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.trace.TracedPacket;

/**
 * Works out a plan's verdict on one packet. It is written with continuations, so that it goes on
 * where it stopped when a module's fence comes, and no thread waits.
 */
public final class Evaluation<T extends ModuleView> {
  /** Copies multiply along a sequence. Past this many steps the packet is dropped. */
  private static final int MAX_STEPS = 10_000;

  private final Program<T> program;
  private final Oracle<T> oracle;
  private int steps;

  private Evaluation(Program<T> program, Oracle<T> oracle) {
    this.program = program;
    this.oracle = oracle;
  }

  public static <T extends ModuleView> void run(
      Program<T> program, TracedPacket packet, Oracle<T> oracle, Consumer<Verdict> then) {
    new Evaluation<>(program, oracle).evaluate(program.root(), packet, false, then);
  }

  /** {@code ruled} says whether an earlier node's verdict came from a rule. */
  private void evaluate(Step step, TracedPacket packet, boolean ruled, Consumer<Verdict> then) {
    if (++steps > MAX_STEPS) {
      then.accept(new Verdict.Drop(List.of("(too many copies)"), true));
    } else if (step instanceof Step.Call call) {
      BoundCall<T> bound = program.bind(call);
      if (admits(bound, packet, ruled)) {
        oracle.decide(bound, packet, then);
      } else {
        then.accept(Verdict.ABSTAIN);
      }
    } else if (step instanceof Step.Parallel parallel) {
      gather(
          parallel.arms(),
          (arm, done) -> evaluate(arm, packet, ruled, done),
          verdicts -> then.accept(combine(parallel, verdicts, packet)));
    } else if (step instanceof Step.Sequence sequence) {
      follow(sequence.steps(), 0, packet, ruled, Verdict.ABSTAIN, then);
    } else if (step instanceof Step.Branch branch) {
      boolean holds = holds(null, branch.condition(), packet, ruled);
      evaluate(holds ? branch.then() : branch.otherwise(), packet, ruled, then);
    }
  }

  private boolean admits(BoundCall<T> bound, TracedPacket packet, boolean ruled) {
    for (Condition condition : bound.conditions()) {
      if (!holds(bound.call().module(), condition, packet, ruled)) {
        return false;
      }
    }
    return true;
  }

  private boolean holds(
      @Nullable String module, Condition condition, TracedPacket packet, boolean ruled) {
    boolean holds =
        condition.describesPackets(ruled) && oracle.isInAny(condition.matches(), packet);
    oracle.tested(module, condition, holds);
    return holds;
  }

  /** {@code all} holds the arms' verdicts, from the highest priority down. */
  private Verdict combine(Step.Parallel call, List<Verdict> all, HeaderView packet) {
    List<Verdict> verdicts = new ArrayList<>(all.size());
    for (Verdict verdict : all) {
      if (!(verdict instanceof Verdict.Abstain)) {
        verdicts.add(verdict);
      }
    }
    if (verdicts.size() <= 1) {
      return verdicts.isEmpty() ? Verdict.ABSTAIN : verdicts.get(0);
    }
    return new ConflictResolution(call, verdicts, packet, oracle, program.plugins()).settle();
  }

  /** Runs the rest of a sequence. {@code soFar} is relative to the packet that entered it. */
  private void follow(
      List<Step> sequence,
      int next,
      TracedPacket input,
      boolean ruled,
      Verdict soFar,
      Consumer<Verdict> then) {
    if (next == sequence.size() || soFar instanceof Verdict.Drop) {
      then.accept(soFar);
    } else if (soFar instanceof Verdict.Forward forward) {
      gather(
          Verdicts.byRewrite(forward),
          (part, done) ->
              evaluate(
                  sequence.get(next),
                  input.after(part.copies().get(0).rewrite()),
                  ruled || part.fromRule(),
                  later ->
                      follow(sequence, next + 1, input, ruled, Verdicts.chain(part, later), done)),
          parts -> then.accept(Verdicts.union(parts)));
    } else {
      evaluate(
          sequence.get(next),
          input,
          ruled,
          first -> follow(sequence, next + 1, input, ruled, first, then));
    }
  }

  /** Starts all the parts at once, and hands over their verdicts, in order, when the last is in. */
  private static <P> void gather(
      List<P> parts, BiConsumer<P, Consumer<Verdict>> start, Consumer<List<Verdict>> then) {
    Verdict[] verdicts = new Verdict[parts.size()];
    int[] missing = {verdicts.length};
    for (int i = 0; i < verdicts.length; i++) {
      int index = i;
      start.accept(
          parts.get(i),
          verdict -> {
            verdicts[index] = verdict;
            if (--missing[0] == 0) {
              then.accept(Arrays.asList(verdicts));
            }
          });
    }
  }
}
