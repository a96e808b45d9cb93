package org.netengine.composition.spec;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.netip.DatapathId;
import org.netengine.xml.Problems;
import org.netengine.xml.Values;

/** Reads the {@code Composition} of one specification. */
final class CompositionReader {
  private static final Map<String, Policy> POLICIES =
      Map.of(
          "priority", Policy.PRIORITY,
          "pass", Policy.PASS,
          "discard", Policy.PASS,
          "auto", Policy.AUTO,
          "ignore", Policy.IGNORE);

  private final Problems problems;
  private final ConditionReader conditions;
  private final List<String> modules;

  CompositionReader(Problems problems, List<ModuleSpec> modules) {
    this.problems = problems;
    this.conditions = new ConditionReader(problems);
    this.modules = modules.stream().map(ModuleSpec::name).toList();
  }

  Node read(SpecificationTags.Root root) {
    if (root.composition != null && root.executionPolicy != null) {
      problems.add(
          root.executionPolicy, "<ExecutionPolicy> is another name for <Composition>: keep one");
    }
    SpecificationTags.Sequence steps =
        root.composition != null ? root.composition : root.executionPolicy;
    if (steps == null) {
      return new Node.Parallel(
          Policy.PRIORITY,
          Optional.empty(),
          modules.stream().map(name -> new Node.Arm(0, Node.Call.of(name))).toList());
    }
    if (steps.children.isEmpty() && !modules.isEmpty()) {
      problems.add(
          steps, "<" + steps.element() + "> calls nothing; leave it out to run all modules");
    }
    return step(steps);
  }

  /** A node that is no arm of a parallel call. An absent one abstains. */
  private Node step(SpecificationTags.@Nullable Step tag) {
    if (tag == null) {
      return new Node.Sequence(List.of());
    }
    // Files in use give a priority to calls in a sequence too.
    if (priority(tag).isPresent() && !(tag instanceof SpecificationTags.Call)) {
      problems.add(tag, "priority", "it counts only directly inside a <ParallelCall>");
    }
    return node(tag);
  }

  private Node node(SpecificationTags.Step tag) {
    if (tag instanceof SpecificationTags.Call call) {
      return call(call);
    } else if (tag instanceof SpecificationTags.Parallel parallel) {
      return parallel(parallel);
    } else if (tag instanceof SpecificationTags.Branch branch) {
      return branch(branch);
    }
    return new Node.Sequence(
        ((SpecificationTags.Sequence) tag).children.stream().map(this::step).toList());
  }

  private Optional<Integer> priority(SpecificationTags.Step tag) {
    return problems.parse(
        tag,
        "priority",
        tag.priority,
        text -> (int) Values.number(text, Integer.MIN_VALUE, Integer.MAX_VALUE));
  }

  private Node parallel(SpecificationTags.Parallel tag) {
    Policy policy =
        problems
            .parse(
                tag,
                "resolutionPolicy",
                tag.resolutionPolicy,
                text -> Values.keyword(text, POLICIES))
            .orElse(Policy.PRIORITY);
    Optional<String> resolver = problems.parse(tag, "resolver", tag.resolver, Values::name);
    if (resolver.isPresent() && policy != Policy.AUTO) {
      problems.add(tag, "resolver", "only resolutionPolicy=\"auto\" asks a resolver");
    }
    return new Node.Parallel(
        policy,
        resolver,
        tag.children.stream()
            .map(arm -> new Node.Arm(priority(arm).orElse(0), node(arm)))
            .toList());
  }

  private Node branch(SpecificationTags.Branch tag) {
    if (tag.condition == null) {
      problems.add(tag, "<Branch> needs a <BranchCondition>");
    }
    if (tag.then == null) {
      problems.add(tag, "<Branch> needs an <If>");
    }
    return new Node.Branch(conditions.read(tag.condition), step(tag.then), step(tag.otherwise));
  }

  private Node call(SpecificationTags.Call tag) {
    return new Node.Call(
        calledModule(tag).orElse(""),
        problems.parse(tag, "allowVetoResult", tag.allowVetoResult, Values::bool).orElse(false),
        problems.parse(
            tag, "emptyResultAction", tag.emptyResultAction, SpecificationValues::emptyResult),
        callCondition(tag));
  }

  private Optional<String> calledModule(SpecificationTags.Call tag) {
    if (tag.module == null && tag.id != null) {
      return problems.parse(
          tag, "id", tag.id, name -> SpecificationValues.declaredModule(name, modules));
    }
    if (tag.module != null && tag.id != null && !tag.id.strip().equals(tag.module.strip())) {
      problems.add(tag, "id", "it is another name for the attribute module, and they differ");
    }
    return problems.require(
        tag, "module", tag.module, name -> SpecificationValues.declaredModule(name, modules));
  }

  private Condition callCondition(SpecificationTags.Call tag) {
    Condition condition = conditions.read(tag.condition);
    Optional<Set<DatapathId>> dpid =
        problems.parse(tag, "dpid", tag.dpid, SpecificationValues::datapaths);
    if (dpid.isEmpty()) {
      return condition;
    }
    Set<DatapathId> common = new HashSet<>(dpid.get());
    condition.datapaths().ifPresent(common::retainAll);
    if (common.isEmpty()) {
      problems.add(
          tag, "dpid", "none is among the call's datapaths, so the condition can never hold");
    }
    return new Condition(Optional.of(common), condition.events(), condition.matches());
  }
}
