package org.netengine.caos.targets.flat;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.ComposedRule;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.log.ChangeListener;
import org.netengine.caos.targets.Silence;
import org.netengine.composition.symbolic.Derivation;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.table.Canonical;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;

/**
 * The rules that were made for packets that came, so that the switch handles the rest of their
 * flows.
 */
final class MegaflowCache {
  /** For this long after a rule is sent, the packets that it should take may still come. */
  private static final long IN_TRANSIT = Duration.ofSeconds(1).toNanos();

  private record Candidate(Match match, Effect effect) {}

  private final SwitchChannel channel;
  private final RuleInstaller installer;
  private final ChangeListener feed;
  private final int limit;
  private final Canonical<Bits> masks = new Canonical<>();
  private final Canonical<List<Silence>> silenceLists = new Canonical<>();
  private final Dependencies dependencies = new Dependencies();

  /** The rule that was used longest ago comes first. */
  private final Map<Match, CachedRule> rules = new LinkedHashMap<>(16, 0.75f, true);

  private final Set<CachedRule> doubtful = new LinkedHashSet<>();

  MegaflowCache(SwitchChannel channel, RuleInstaller installer, ChangeListener feed, int limit) {
    this.feed = feed;
    this.channel = channel;
    this.installer = installer;
    this.limit = limit;
  }

  Collection<CachedRule> rules() {
    return rules.values();
  }

  boolean isFull() {
    return limit > 0 && rules.size() >= limit;
  }

  void markUsed(CachedRule rule) {
    rules.get(rule.match);
  }

  /** Installs the rule for a packet and those like it, if nobody need be asked about them. */
  void offer(Bits headers, List<Silence> silences, Compilation compilation) {
    Derivation<?> derivation = compilation.derive(headers, silences);
    Candidate candidate = candidate(derivation, headers);
    if (candidate == null) {
      return;
    }
    Match match = candidate.match;
    CachedRule present = rules.get(match);
    if (present != null && channel.now() - present.installedAt < IN_TRANSIT) {
      return;
    }
    if (present != null) {
      delete(present);
    } else if (rules.size() >= limit) {
      channel.report(
          "cache_limit",
          () ->
              "it holds the "
                  + limit
                  + " cached rules of cacheLimit, so the one used longest ago makes room");
      delete(rules.values().iterator().next());
    }
    CachedRule rule =
        new CachedRule(
            new Match(match.value(), masks.of(match.mask())),
            silenceLists.of(List.copyOf(silences)),
            candidate.effect,
            channel.now());
    if (installer.add(rule)) {
      rules.put(rule.match, rule);
      dependencies.add(rule, derivation);
      announce(rule, true);
    }
  }

  private void announce(@Nullable CachedRule rule, boolean cached) {
    if (rule != null && !rule.silences.isEmpty()) {
      feed.abstention(rule.match, cached);
    }
  }

  /** The rule that {@link #offer} would install if no module had been asked. */
  Optional<ComposedRule> rehearse(Bits headers, Compilation compilation) {
    return Optional.ofNullable(candidate(compilation.derive(headers, List.of()), headers))
        .map(
            it ->
                new ComposedRule(
                    it.match, it.effect.instructions().toString(), it.effect.decidedBy(), 0));
  }

  /** Null if no rule may stand for the derivation. */
  private @Nullable Candidate candidate(Derivation<?> derivation, Bits headers) {
    Effect effect = limit == 0 ? null : Effect.of(derivation, headers, channel.version());
    Match match = effect == null ? null : derivation.validFor(headers, channel.version());
    return effect == null || match == null || wouldTakeFragments(match)
        ? null
        : new Candidate(match, effect);
  }

  /**
   * Open vSwitch matches every IP fragment as if its ports, or its ICMP type and code, were 0, even
   * a first one, whose real ports the modules must get to see.
   */
  private static boolean wouldTakeFragments(Match match) {
    // UDP, SCTP and ICMP have their fields in the same places as TCP.
    return !match.value().touches(Field.TCP_SRC)
        && !match.value().touches(Field.TCP_DST)
        && testsPorts(match);
  }

  static boolean testsPorts(Match match) {
    Bits value = match.value();
    return (match.mask().touches(Field.TCP_SRC) || match.mask().touches(Field.TCP_DST))
        && (Layer.TCP.isIn(value)
            || Layer.UDP.isIn(value)
            || Layer.SCTP.isIn(value)
            || Layer.ICMPV4.isIn(value)
            || Layer.ICMPV6.isIn(value));
  }

  void delete(CachedRule rule) {
    forget(rule);
    installer.delete(rule);
  }

  /** The rule is no longer in the switch. */
  void forget(CachedRule rule) {
    announce(rules.remove(rule.match), false);
    if (!doubtful.isEmpty()) {
      doubtful.remove(rule);
    }
    dependencies.remove(rule);
  }

  void ruleAdded(FlowTable table, Rule added) {
    dependencies.noteFilled(table, rules.values());
    doubt(table, added, found -> found == null || added.outranks(found));
  }

  /** A module's rule was modified or removed. */
  void ruleChanged(FlowTable table, Rule changed) {
    doubt(table, changed, changed::equals);
  }

  private void doubt(FlowTable table, Rule rule, Predicate<@Nullable Rule> found) {
    dependencies.forEachLookup(
        table,
        rule.match(),
        lookup -> {
          if (found.test(lookup.found)) {
            doubtful.add(lookup.owner);
          }
        });
  }

  /** A group or a port has changed. */
  void changed(Record dependency) {
    doubtful.addAll(dependencies.on(dependency));
  }

  void doubtAll() {
    doubtful.addAll(rules.values());
  }

  /** Modifies or deletes the rules that the changes have made wrong. The others stay. */
  void settle(Compilation compilation) {
    while (!doubtful.isEmpty()) {
      CachedRule rule = doubtful.iterator().next();
      doubtful.remove(rule);
      Bits headers = rule.match.value();
      Derivation<?> derivation = compilation.derive(headers, rule.silences);
      Effect effect = Effect.of(derivation, headers, channel.version());
      if (effect != null
          && derivation.holdsThroughout(rule.match, channel.version())
          && installer.update(rule, effect)) {
        dependencies.remove(rule);
        dependencies.add(rule, derivation);
      } else {
        delete(rule);
      }
    }
  }
}
