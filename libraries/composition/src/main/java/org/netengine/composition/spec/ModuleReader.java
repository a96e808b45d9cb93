package org.netengine.composition.spec;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.Liveliness;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.StatePolicy;
import org.netengine.xml.Problems;
import org.netengine.xml.Values;

/** Reads the {@code Modules} of one specification. */
final class ModuleReader {
  private static final Map<String, StatePolicy> STATES =
      Map.of(
          "keep", StatePolicy.KEEP,
          "remove", StatePolicy.REMOVE,
          "keepUntilRecover", StatePolicy.KEEP_UNTIL_RECOVER);

  private final Problems problems;
  private final Map<String, SpecificationTags.Declaration> declared = new LinkedHashMap<>();

  ModuleReader(Problems problems) {
    this.problems = problems;
  }

  List<ModuleSpec> read(SpecificationTags.Root root) {
    if (root.modules == null) {
      problems.add(root, "<Modules> is missing");
      return List.of();
    }
    // Names come first, because a module may name a standby that is declared after it.
    root.modules.declarations.forEach(this::declare);
    List<ModuleSpec> modules = new ArrayList<>();
    declared.forEach((name, tag) -> modules.add(module(name, tag)));
    checkStandbyCycles(modules);
    return modules;
  }

  /** The line on which each module is declared. */
  Map<String, Integer> lines() {
    return declared.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, it -> it.getValue().line()));
  }

  private void declare(SpecificationTags.Declaration tag) {
    problems
        .require(tag, "id", tag.id, Values::name)
        .map(name -> declared.putIfAbsent(name, tag))
        .ifPresent(
            first ->
                problems.add(
                    tag, "id", "'" + first.id + "' is already declared on line " + first.line()));
  }

  private ModuleSpec module(String name, SpecificationTags.Declaration tag) {
    List<Liveliness> liveliness = new ArrayList<>();
    tag.liveliness.forEach(check -> liveliness(check).ifPresent(liveliness::add));
    Optional<Recovery> recovery = Optional.ofNullable(tag.recovery).flatMap(this::recovery);
    Optional<Long> deadTimeOut =
        problems.parse(tag, "deadTimeOut", tag.deadTimeOut, ModuleReader::positive);
    if (deadTimeOut.isPresent()) {
      if (recovery.isPresent()
          || liveliness.stream().anyMatch(Liveliness.Timeout.class::isInstance)) {
        problems.add(
            tag,
            "deadTimeOut",
            "it stands for a timeout with the recovery 'ignore', so give either it or those elements");
      }
      liveliness.add(new Liveliness.Timeout(Duration.ofSeconds(deadTimeOut.get())));
      recovery = Optional.of(new Recovery.Ignore());
    }
    return new ModuleSpec(
        name,
        Optional.ofNullable(tag.loaderIdentification)
            .filter(text -> !text.isBlank())
            .flatMap(text -> problems.parse(tag, "loaderIdentification", text, Values::name)),
        !problems.parse(tag, "noFenceSupport", tag.noFenceSupport, Values::bool).orElse(false),
        problems.parse(tag, "proactive", tag.proactive, Values::bool).orElse(false),
        problems.parse(tag, "reportLosses", tag.reportLosses, Values::bool).orElse(false),
        problems
            .parse(
                tag, "emptyResultAction", tag.emptyResultAction, SpecificationValues::emptyResult)
            .orElse(EmptyResult.ABSTAIN),
        new ConditionReader(problems).read(tag.condition),
        liveliness,
        recovery,
        Optional.ofNullable(tag.state).flatMap(this::state));
  }

  private Optional<Liveliness> liveliness(SpecificationTags.Typed tag) {
    return typed(
        tag,
        Map.of(
            "timeout",
            ModuleReader::timeout,
            "ofPing",
            withoutText(new Liveliness.OpenFlowPing()),
            "plugin",
            text -> new Liveliness.Plugin(Values.name(text))));
  }

  private static Liveliness timeout(String millis) {
    return millis.isEmpty()
        ? Liveliness.Timeout.DEFAULT
        : new Liveliness.Timeout(Duration.ofMillis(positive(millis)));
  }

  private Optional<Recovery> recovery(SpecificationTags.Typed tag) {
    return typed(
        tag,
        Map.of(
            "replace",
            text ->
                new Recovery.Replace(SpecificationValues.declaredModule(text, declared.keySet())),
            "restart",
            withoutText(new Recovery.Restart()),
            "ignore",
            withoutText(new Recovery.Ignore()),
            "plugin",
            text -> new Recovery.Plugin(Values.name(text))));
  }

  private Optional<StatePolicy> state(SpecificationTags.Typed tag) {
    String text = tag.text.strip();
    if (tag.type != null && !text.isEmpty() && !text.equalsIgnoreCase(tag.type.strip())) {
      problems.add(tag, "<state> says both '" + tag.type + "' and '" + text + "'");
    }
    return problems.parse(
        tag, "state", tag.type == null ? text : tag.type, word -> Values.keyword(word, STATES));
  }

  /** Reads an element's text with the parser that its {@code type} chooses. */
  private <T> Optional<T> typed(
      SpecificationTags.Typed tag, Map<String, Function<String, T>> parsers) {
    return problems
        .require(tag, "type", tag.type, type -> Values.keyword(type, parsers))
        .flatMap(parser -> problems.parse(tag, tag.element(), tag.text, parser));
  }

  private static <T> Function<String, T> withoutText(T meaning) {
    return text -> {
      if (!text.isEmpty()) {
        throw Values.wrong(text, "means nothing here, because this type takes no text");
      }
      return meaning;
    };
  }

  private static long positive(String text) {
    return Values.number(text, 1, Integer.MAX_VALUE);
  }

  private void checkStandbyCycles(List<ModuleSpec> modules) {
    Map<String, String> standbys = new HashMap<>();
    for (ModuleSpec module : modules) {
      if (module.recovery().orElse(null) instanceof Recovery.Replace replace) {
        standbys.put(module.name(), replace.standby());
      }
    }
    declared.forEach(
        (name, tag) -> {
          Set<String> chain = new LinkedHashSet<>();
          String next = name;
          while (next != null && chain.add(next)) {
            next = standbys.get(next);
          }
          if (name.equals(next)) {
            problems.add(
                tag, "standbys form a cycle: " + String.join(" -> ", chain) + " -> " + name);
            standbys.remove(name); // One message for each cycle is enough.
          }
        });
  }
}
