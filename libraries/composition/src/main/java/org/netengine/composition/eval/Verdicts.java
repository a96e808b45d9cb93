package org.netengine.composition.eval;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.netengine.api.composition.Verdict;
import org.netengine.api.composition.Verdict.Drop;
import org.netengine.api.composition.Verdict.Forward;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Rewrite;

/** The algebra of verdicts. */
final class Verdicts {
  private Verdicts() {}

  /** Whether one drops and the other does not, their outputs differ, or their rewrites clash. */
  static boolean conflict(Verdict a, Verdict b) {
    if (!(a instanceof Forward first && b instanceof Forward second)) {
      return a instanceof Drop != b instanceof Drop;
    }
    if (first.hasOutputs() && second.hasOutputs() && !ports(first).equals(ports(second))) {
      return true;
    }
    return pairs(first, second, (x, y) -> x.rewrite().conflictsWith(y.rewrite())).contains(true);
  }

  private static List<Integer> ports(Forward verdict) {
    return verdict.copies().stream().map(Copy::port).toList();
  }

  /** Pairs copies by port if both verdicts have outputs, and otherwise each with each. */
  private static <T> List<T> pairs(Forward a, Forward b, BiFunction<Copy, Copy, T> combine) {
    List<T> results = new ArrayList<>();
    for (int i = 0; i < a.copies().size(); i++) {
      boolean byPort = a.hasOutputs() && b.hasOutputs();
      for (Copy other : byPort ? b.copies().subList(i, i + 1) : b.copies()) {
        results.add(combine.apply(a.copies().get(i), other));
      }
    }
    return results;
  }

  /** All the rewrites of verdicts that do not conflict, with the outputs. */
  static Verdict merge(List<Verdict> verdicts) {
    if (verdicts.get(0) instanceof Drop) {
      return drop(verdicts);
    }
    // Outputs pair up by position, so they go first: several portless rewrites multiply the copies.
    return verdicts.stream()
        .map(Forward.class::cast)
        .sorted(Comparator.comparing(forward -> !forward.hasOutputs()))
        .reduce(
            (a, b) ->
                new Forward(
                    pairs(a, b, Verdicts::merge), modules(verdicts), a.fromRule() || b.fromRule()))
        .orElseThrow();
  }

  private static Copy merge(Copy a, Copy b) {
    return new Copy(a.hasPort() ? a.port() : b.port(), a.rewrite().mergedWith(b.rewrite()));
  }

  /** A drop in the name of those among the verdicts that drop. */
  static Drop drop(List<Verdict> verdicts) {
    List<Verdict> drops = verdicts.stream().filter(Drop.class::isInstance).toList();
    return new Drop(modules(drops), drops.stream().anyMatch(Verdicts::isVeto));
  }

  static boolean isVeto(Verdict verdict) {
    return verdict instanceof Drop drop && drop.veto();
  }

  /** Every copy of every verdict, or a drop if there is none. */
  static Verdict union(List<Verdict> verdicts) {
    if (verdicts.size() == 1) {
      return verdicts.get(0);
    }
    List<Forward> forwards =
        verdicts.stream().filter(Forward.class::isInstance).map(Forward.class::cast).toList();
    if (forwards.isEmpty()) {
      return drop(verdicts);
    }
    return new Forward(
        forwards.stream().flatMap(forward -> forward.copies().stream()).toList(),
        modules(forwards),
        forwards.stream().anyMatch(Forward::fromRule));
  }

  /** Splits a verdict into those of the copies that share a rewrite. */
  static List<Forward> byRewrite(Forward verdict) {
    if (verdict.copies().size() == 1) {
      return List.of(verdict);
    }
    return verdict.copies().stream()
        .collect(Collectors.groupingBy(Copy::rewrite, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(copies -> withCopies(verdict, copies))
        .toList();
  }

  static Forward withCopies(Forward verdict, List<Copy> copies) {
    return new Forward(copies, verdict.modules(), verdict.fromRule());
  }

  /**
   * One step of a sequence, after copies that share a rewrite. Later outputs replace earlier ones.
   */
  static Verdict chain(Forward earlier, Verdict later) {
    if (!(later instanceof Forward next)) {
      return later instanceof Drop ? later : earlier;
    }
    Rewrite before = earlier.copies().get(0).rewrite();
    List<Copy> copies =
        next.hasOutputs()
            ? next.copies().stream().map(copy -> copy.after(before)).toList()
            : pairs(earlier, next, (x, y) -> new Copy(x.port(), before.then(y.rewrite())));
    return new Forward(
        copies, modules(List.of(earlier, next)), earlier.fromRule() || next.fromRule());
  }

  private static List<String> modules(List<? extends Verdict> verdicts) {
    Set<String> modules = new LinkedHashSet<>();
    verdicts.forEach(verdict -> modules.addAll(verdict.modules()));
    return List.copyOf(modules);
  }
}
