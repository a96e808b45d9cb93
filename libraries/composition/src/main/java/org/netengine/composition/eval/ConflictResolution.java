package org.netengine.composition.eval;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.netengine.api.composition.Conflict;
import org.netengine.api.composition.Verdict;
import org.netengine.api.composition.Verdict.Forward;
import org.netengine.composition.plan.Step;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.HeaderView;

/** One parallel call in which several modules have a verdict on one packet. */
final class ConflictResolution {
  /** Two positions among the verdicts. */
  private record Pair(int first, int second) {}

  private final Step.Parallel call;
  private final List<Verdict> verdicts;
  private final HeaderView packet;
  private final Oracle<?> oracle;
  private final ConflictPlugins plugins;
  private final Set<Pair> conflicts = new LinkedHashSet<>();
  private final BitSet losers = new BitSet();

  ConflictResolution(
      Step.Parallel call,
      List<Verdict> verdicts,
      HeaderView packet,
      Oracle<?> oracle,
      ConflictPlugins plugins) {
    this.call = call;
    this.verdicts = verdicts;
    this.packet = packet;
    this.oracle = oracle;
    this.plugins = plugins;
  }

  /** Works out the result, and tells the oracle of each conflict on the way. */
  Verdict settle() {
    Verdict result = verdicts.stream().anyMatch(Verdicts::isVeto) ? byVeto() : byPolicy();
    for (Pair pair : conflicts) {
      oracle.settled(
          new Conflict(call.policy(), side(pair.first, result), side(pair.second, result)));
    }
    return result;
  }

  /** A verdict that was discarded still has its way if it is a drop, and so is the result. */
  private Conflict.Side side(int position, Verdict result) {
    Verdict verdict = verdicts.get(position);
    boolean won =
        verdict instanceof Verdict.Drop ? result instanceof Verdict.Drop : !losers.get(position);
    return new Conflict.Side(verdict, won);
  }

  private Verdict byVeto() {
    overrule(Verdicts::isVeto, Forward.class::isInstance);
    return Verdicts.drop(verdicts);
  }

  private void overrule(Predicate<Verdict> wins, Predicate<Verdict> loses) {
    for (int loser = 0; loser < verdicts.size(); loser++) {
      for (int winner = 0; winner < verdicts.size(); winner++) {
        if (wins.test(verdicts.get(winner)) && loses.test(verdicts.get(loser))) {
          conflicts.add(new Pair(Math.min(winner, loser), Math.max(winner, loser)));
          losers.set(loser);
        }
      }
    }
  }

  private Verdict byPolicy() {
    return switch (call.policy()) {
      case PRIORITY -> byPriority();
      case PASS -> {
        losers.or(inConflict(verdicts));
        List<Verdict> peaceful =
            IntStream.range(0, verdicts.size())
                .filter(i -> !losers.get(i))
                .mapToObj(verdicts::get)
                .toList();
        yield peaceful.isEmpty() ? Verdicts.drop(verdicts) : Verdicts.merge(peaceful);
      }
      case AUTO -> {
        List<Verdict> narrowed = yieldFloods();
        yield inConflict(narrowed).isEmpty() ? Verdicts.merge(narrowed) : resolve(narrowed);
      }
      case IGNORE -> {
        Verdict union = Verdicts.union(verdicts);
        yield union instanceof Forward forward ? withoutRepeats(forward) : union;
      }
    };
  }

  private Verdict byPriority() {
    List<Verdict> taken = new ArrayList<>();
    for (int next = 0; next < verdicts.size(); next++) {
      for (int earlier = 0; earlier < next && !losers.get(next); earlier++) {
        losers.set(next, !losers.get(earlier) && conflict(verdicts, earlier, next));
      }
      if (!losers.get(next)) {
        taken.add(verdicts.get(next));
      }
    }
    return Verdicts.merge(taken);
  }

  private BitSet inConflict(List<Verdict> among) {
    BitSet involved = new BitSet();
    for (int i = 0; i < among.size(); i++) {
      for (int j = i + 1; j < among.size(); j++) {
        if (conflict(among, i, j)) {
          involved.set(i);
          involved.set(j);
        }
      }
    }
    return involved;
  }

  private boolean conflict(List<Verdict> among, int first, int second) {
    boolean found = conflict(among.get(first), among.get(second));
    if (found) {
      conflicts.add(new Pair(first, second));
    }
    return found;
  }

  private boolean conflict(Verdict a, Verdict b) {
    return Verdicts.conflict(a, b) || plugins.conflict(a, b, packet);
  }

  /** If some verdict names its ports, the others give up their floods and keep their rewrites. */
  private List<Verdict> yieldFloods() {
    if (verdicts.stream().noneMatch(ConflictResolution::namesItsPorts)) {
      return verdicts;
    }
    overrule(ConflictResolution::namesItsPorts, verdict -> !withoutFlood(verdict).equals(verdict));
    return verdicts.stream().map(ConflictResolution::withoutFlood).toList();
  }

  private static boolean namesItsPorts(Verdict verdict) {
    return verdict instanceof Forward forward
        && forward.hasOutputs()
        && forward.copies().stream()
            .noneMatch(it -> Port.isFlood(it.port()) || it.port() == Port.NORMAL);
  }

  private static Verdict withoutFlood(Verdict verdict) {
    if (!(verdict instanceof Forward forward)) {
      return verdict;
    }
    return Verdicts.withCopies(
        forward,
        forward.copies().stream()
            .map(copy -> Port.isFlood(copy.port()) ? new Copy(Port.ANY, copy.rewrite()) : copy)
            .toList());
  }

  private Verdict resolve(List<Verdict> narrowed) {
    Verdict result =
        call.resolver()
            .flatMap(name -> plugins.resolve(name, List.copyOf(narrowed), packet))
            .orElseGet(() -> Verdicts.drop(narrowed));
    IntStream.range(0, narrowed.size())
        .filter(
            i ->
                Verdicts.conflict(narrowed.get(i), result)
                    || !result.modules().containsAll(narrowed.get(i).modules()))
        .forEach(losers::set);
    return result;
  }

  /** Sends equal copies once, also when one of them is part of a flood. */
  private Verdict withoutRepeats(Forward verdict) {
    Set<Copy> copies = new LinkedHashSet<>(verdict.copies());
    Predicate<Copy> repeated =
        copy -> {
          boolean physical = Port.isPhysical(copy.port());
          return (copies.contains(new Copy(Port.ALL, copy.rewrite()))
                  && (physical || copy.port() == Port.FLOOD))
              || (copies.contains(new Copy(Port.FLOOD, copy.rewrite()))
                  && physical
                  && oracle.floods(copy.port()));
        };
    return Verdicts.withCopies(verdict, copies.stream().filter(repeated.negate()).toList());
  }
}
