package org.netengine.caos.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.netengine.api.composition.Verdict;
import org.netengine.api.composition.Verdict.Forward;
import org.netengine.api.plugin.ConflictDetector;
import org.netengine.api.plugin.ConflictResolver;
import org.netengine.caos.module.Plugins;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.HeaderView;

/** How the verdicts of a parallel call become one, with the plug-ins that have a say in that. */
public final class Policies {
  private final Plugins plugins;

  public Policies(Plugins plugins) {
    this.plugins = plugins;
  }

  /** {@code all} holds the arms' verdicts, from the highest priority down. */
  Verdict combine(Step.Parallel call, List<Verdict> all, HeaderView packet, Oracle oracle) {
    List<Verdict> verdicts = new ArrayList<>(all.size());
    for (Verdict verdict : all) {
      if (!(verdict instanceof Verdict.Abstain)) {
        verdicts.add(verdict);
      }
    }
    if (verdicts.size() <= 1) {
      return verdicts.isEmpty() ? Verdict.ABSTAIN : verdicts.get(0);
    }
    if (verdicts.stream().anyMatch(Verdicts::isVeto)) {
      return Verdicts.drop(verdicts);
    }
    return switch (call.policy()) {
      case PRIORITY -> byPriority(verdicts, packet);
      case PASS -> {
        List<Verdict> peaceful = outsideConflicts(verdicts, packet);
        yield peaceful.isEmpty() ? Verdicts.drop(verdicts) : Verdicts.merge(peaceful);
      }
      case AUTO -> {
        List<Verdict> narrowed = yieldFloods(verdicts);
        boolean settled = outsideConflicts(narrowed, packet).size() == narrowed.size();
        yield settled ? Verdicts.merge(narrowed) : resolve(call, narrowed, packet);
      }
      case IGNORE -> {
        Verdict union = Verdicts.union(verdicts);
        yield union instanceof Forward forward ? withoutRepeats(forward, oracle) : union;
      }
    };
  }

  private Verdict byPriority(List<Verdict> verdicts, HeaderView packet) {
    List<Verdict> taken = new ArrayList<>();
    for (Verdict verdict : verdicts) {
      if (taken.stream().noneMatch(other -> conflict(other, verdict, packet))) {
        taken.add(verdict);
      }
    }
    return Verdicts.merge(taken);
  }

  private List<Verdict> outsideConflicts(List<Verdict> verdicts, HeaderView packet) {
    BitSet involved = new BitSet();
    for (int i = 0; i < verdicts.size(); i++) {
      for (int j = i + 1; j < verdicts.size(); j++) {
        if (conflict(verdicts.get(i), verdicts.get(j), packet)) {
          involved.set(i);
          involved.set(j);
        }
      }
    }
    return IntStream.range(0, verdicts.size())
        .filter(i -> !involved.get(i))
        .mapToObj(verdicts::get)
        .toList();
  }

  private boolean conflict(Verdict a, Verdict b, HeaderView packet) {
    try {
      return Verdicts.conflict(a, b)
          || plugins.all(ConflictDetector.class).anyMatch(it -> it.conflict(a, b, packet));
    } catch (RuntimeException e) {
      plugins.failed(ConflictDetector.class, e);
      return true;
    }
  }

  /** If some verdict names its ports, the others give up their floods and keep their rewrites. */
  private static List<Verdict> yieldFloods(List<Verdict> verdicts) {
    boolean named =
        verdicts.stream()
            .anyMatch(
                verdict ->
                    verdict instanceof Forward forward
                        && forward.hasOutputs()
                        && forward.copies().stream()
                            .noneMatch(it -> Port.isFlood(it.port()) || it.port() == Port.NORMAL));
    return named ? verdicts.stream().map(Policies::withoutFlood).toList() : verdicts;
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

  private Verdict resolve(Step.Parallel call, List<Verdict> verdicts, HeaderView packet) {
    return call.resolver()
        .flatMap(
            name ->
                plugins.call(
                    ConflictResolver.class,
                    ConflictResolver::name,
                    name,
                    it -> it.resolve(List.copyOf(verdicts), packet)))
        .orElseGet(() -> Verdicts.drop(verdicts));
  }

  /** Sends equal copies once, also when one of them is part of a flood. */
  private static Verdict withoutRepeats(Forward verdict, Oracle oracle) {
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
