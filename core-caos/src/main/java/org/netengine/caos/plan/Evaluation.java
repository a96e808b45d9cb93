package org.netengine.caos.plan;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.netengine.api.composition.Verdict;
import org.netengine.flow.trace.TracedPacket;

/**
 * Works out a plan's verdict on one packet. It is written with continuations, so that it goes on
 * where it stopped when a module's fence comes, and no thread waits.
 */
public final class Evaluation {
  /** Copies multiply along a sequence. Past this many steps the packet is dropped. */
  private static final int MAX_STEPS = 10_000;

  private final Policies policies;
  private final Oracle oracle;
  private int steps;

  private Evaluation(Policies policies, Oracle oracle) {
    this.policies = policies;
    this.oracle = oracle;
  }

  public static void run(
      Step root, TracedPacket packet, Policies policies, Oracle oracle, Consumer<Verdict> then) {
    new Evaluation(policies, oracle).evaluate(root, packet, false, then);
  }

  /** {@code ruled} says whether an earlier node's verdict came from a rule. */
  private void evaluate(Step step, TracedPacket packet, boolean ruled, Consumer<Verdict> then) {
    if (++steps > MAX_STEPS) {
      then.accept(new Verdict.Drop(List.of("(too many copies)"), true));
    } else if (step instanceof Seat seat) {
      if (seat.admits(packet, ruled, oracle)) {
        oracle.decide(seat, packet, then);
      } else {
        then.accept(Verdict.ABSTAIN);
      }
    } else if (step instanceof Step.Parallel parallel) {
      gather(
          parallel.arms(),
          (arm, done) -> evaluate(arm, packet, ruled, done),
          verdicts -> then.accept(policies.combine(parallel, verdicts, packet, oracle)));
    } else if (step instanceof Step.Sequence sequence) {
      follow(sequence.steps(), 0, packet, ruled, Verdict.ABSTAIN, then);
    } else if (step instanceof Step.Branch branch) {
      boolean holds = Conditions.holds(branch.condition(), packet, ruled, oracle);
      oracle.tested(null, branch.condition(), holds);
      evaluate(holds ? branch.then() : branch.otherwise(), packet, ruled, then);
    }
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
  private static <T> void gather(
      List<T> parts, BiConsumer<T, Consumer<Verdict>> start, Consumer<List<Verdict>> then) {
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
