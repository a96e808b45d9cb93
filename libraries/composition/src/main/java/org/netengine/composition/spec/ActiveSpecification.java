package org.netengine.composition.spec;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.StatePolicy;
import org.netengine.netip.DatapathId;

/**
 * A specification in force, with what is left of the one before.
 *
 * <p>A module that the new specification drops, and whose {@code state} is kept, leaves its rules
 * behind. They go before the module that is new at the same position in the composition. If there
 * is none, they go before the whole composition.
 */
public final class ActiveSpecification {
  /** Nothing is called, so nothing passes. */
  public static final ActiveSpecification EMPTY =
      new ActiveSpecification(
          new Specification("", "", List.of(), new Node.Sequence(List.of())), null);

  private final Specification specification;
  private final Map<String, ModuleSpec> declared = new LinkedHashMap<>();
  private final Map<String, Node.Call> callsByPosition;
  private final Map<String, List<Node.Call>> callsByModule;
  private final Map<String, Node.Call> inheritedAt = new HashMap<>();
  private final List<Node.Call> withoutHeir = new ArrayList<>();
  private final Map<String, ModuleSpec> kept = new HashMap<>();
  private final boolean namesSwitches;

  public ActiveSpecification(Specification specification, @Nullable Specification previous) {
    this.specification = specification;
    specification.modules().forEach(module -> declared.put(module.name(), module));
    callsByPosition = positions(specification.composition());
    callsByModule =
        callsByPosition.values().stream()
            .collect(
                Collectors.groupingBy(Node.Call::module, LinkedHashMap::new, Collectors.toList()));
    if (previous != null) {
      keepRulesOf(new ActiveSpecification(previous, null));
    }
    namesSwitches =
        Stream.of(
                declared.values().stream().map(ModuleSpec::condition),
                kept.values().stream().map(ModuleSpec::condition),
                callsByPosition.values().stream().map(Node.Call::condition))
            .flatMap(conditions -> conditions)
            .anyMatch(condition -> condition.datapaths().isPresent());
  }

  private static Map<String, Node.Call> positions(Node root) {
    Map<String, Node.Call> calls = new LinkedHashMap<>();
    collect(root, "", calls);
    return calls;
  }

  private static void collect(Node node, String position, Map<String, Node.Call> into) {
    List<Node> children = List.of();
    if (node instanceof Node.Call call) {
      into.put(position, call);
    } else if (node instanceof Node.Sequence sequence) {
      children = sequence.steps();
    } else if (node instanceof Node.Parallel parallel) {
      children = parallel.arms().stream().map(Node.Arm::node).toList();
    } else if (node instanceof Node.Branch branch) {
      children = List.of(branch.then(), branch.otherwise());
    }
    for (int i = 0; i < children.size(); i++) {
      collect(children.get(i), children.size() == 1 ? position : position + "/" + i, into);
    }
  }

  private void keepRulesOf(ActiveSpecification previous) {
    previous.callsByPosition.forEach(
        (position, call) -> {
          ModuleSpec module = Objects.requireNonNull(previous.declared.get(call.module()));
          StatePolicy policy = module.state().orElse(StatePolicy.REMOVE);
          Node.Call heir = callsByPosition.get(position);
          boolean hasHeir = heir != null && !previous.calls(heir.module());
          if (declares(module.name())
              || policy == StatePolicy.REMOVE
              || (policy == StatePolicy.KEEP_UNTIL_RECOVER && hasHeir)) {
            return;
          }
          kept.put(module.name(), module);
          if (heir != null && hasHeir) {
            inheritedAt.put(heir.module(), call);
          } else {
            withoutHeir.add(call);
          }
        });
  }

  public Specification specification() {
    return specification;
  }

  public boolean declares(String module) {
    return declared.containsKey(module);
  }

  /** The declaration of a module of this specification, or of one whose rules are kept. */
  public ModuleSpec declaration(String module) {
    ModuleSpec spec = declared.getOrDefault(module, kept.get(module));
    return spec == null ? ModuleSpec.named(module) : spec;
  }

  public boolean calls(String module) {
    return callsByModule.containsKey(module);
  }

  /** The modules that are called, in document order. */
  public Set<String> called() {
    return callsByModule.keySet();
  }

  public boolean keepsRulesOf(String module) {
    return kept.containsKey(module);
  }

  /** The dropped module whose kept rules go before this one. */
  public Optional<String> predecessorOf(String module) {
    return Optional.ofNullable(inheritedAt.get(module)).map(Node.Call::module);
  }

  /** The calls of dropped modules whose kept rules go before the whole composition. */
  public List<Node.Call> keptWithoutHeir() {
    return withoutHeir;
  }

  /** Whether a module may know of a switch. */
  public boolean shows(String module, DatapathId datapath) {
    if (!namesSwitches) {
      return true;
    }
    List<Node.Call> calls = callsByModule.get(module);
    return declaration(module).condition().allows(datapath)
        && (calls == null || calls.stream().anyMatch(call -> call.condition().allows(datapath)));
  }
}
