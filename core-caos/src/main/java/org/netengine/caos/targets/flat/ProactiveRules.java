package org.netengine.caos.targets.flat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.vswitch.ConflictLog;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;

/**
 * The rules that are installed before any packet comes, and do not idle out: the leaves of a {@link
 * CellTree}. A leaf that is left to the core needs a rule only if it overlaps a later one that is
 * not.
 */
final class ProactiveRules implements CellTree.Listener {
  private static final List<Match> TWO_TAGS =
      Stream.of(EtherType.VLAN, EtherType.SERVICE_VLAN)
          .map(type -> Match.builder().exact(Field.ETH_TYPE, type).build())
          .toList();

  private record Place(Match match, int priority) {}

  private final SwitchChannel channel;
  private final RuleInstaller installer;
  private final ConflictLog conflicts;
  private final Map<Place, SwitchRule> installed = new LinkedHashMap<>();
  private final Set<Cell> fresh = new LinkedHashSet<>();

  /** Rules whose leaves are gone, and which a new leaf may take over before they are deleted. */
  private final Map<Match, List<SwitchRule>> orphans = new HashMap<>();

  private Priorities priorities = new Priorities();
  private @Nullable CellTree tree;
  private @Nullable Compilation compilation;
  private boolean recompiled;

  ProactiveRules(SwitchChannel channel, RuleInstaller installer, ConflictLog conflicts) {
    this.conflicts = conflicts;
    this.channel = channel;
    this.installer = installer;
  }

  Collection<SwitchRule> rules() {
    return installed.values();
  }

  /** Null while there are no standing rules. */
  @Nullable CellTree tree() {
    return tree;
  }

  /** Starts again from the modules' tables as they are. */
  void compile(Compilation compilation, int limit, List<Bits> refusedMasks) {
    this.compilation = compilation;
    List<Cell> before = leaves();
    withdraw();
    tree = new CellTree(compilation, channel.version(), limit, refusedMasks, this);
    Priorities.inherit(before, leaves());
    recompiled = true;
  }

  private List<Cell> leaves() {
    List<Cell> all = new ArrayList<>();
    if (tree != null) {
      tree.root().forEachLeaf(all::add);
    }
    return all;
  }

  void withdraw() {
    tree = null;
    recompiled = false;
    fresh.clear();
    priorities = new Priorities();
    orphans.clear();
    installed.values().forEach(this::orphan);
  }

  private void orphan(SwitchRule rule) {
    orphans.computeIfAbsent(rule.match, unused -> new ArrayList<>(1)).add(rule);
  }

  @Override
  public void grown(Cell leaf) {
    priorities.add(leaf);
    fresh.add(leaf);
  }

  @Override
  public void cut(Cell leaf) {
    Objects.requireNonNull(leaf.entry).leaveIndex();
    fresh.remove(leaf);
    release(leaf);
  }

  private void release(Cell leaf) {
    if (leaf.installed != null) {
      orphan(leaf.installed);
      leaf.installed = null;
    }
  }

  /** Whether a standing rule handles this packet in the switch. */
  boolean decide(Bits headers) {
    return tree != null
        && !EtherType.isVlan(headers.get(Field.ETH_TYPE))
        && priorities.overlapping(new Match(headers, Bits.EVERYTHING)).stream()
            .max(Comparator.comparingInt(leaf -> leaf.priority))
            .filter(leaf -> leaf.effect != null)
            .isPresent();
  }

  /**
   * Brings the switch in line with the tree. Adding from the top down and then deleting from the
   * bottom up gives every packet either its old result or its new one.
   *
   * @return false if some rule cannot be put into the switch's version of OpenFlow
   */
  boolean settle() {
    if (fresh.isEmpty() && orphans.isEmpty()) {
      return true;
    }
    List<Cell> due = number();
    fresh.clear();
    recompiled = false;
    boolean sent = addExceptions(due);
    for (int i = 0; sent && i < due.size(); i++) {
      Cell leaf = due.get(i);
      noteConflicts(leaf);
      leaf.installed =
          install(
              leaf.region, leaf.priority, Objects.requireNonNullElse(leaf.effect, Effect.TO_CORE));
      sent = leaf.installed != null;
    }
    if (sent) {
      deleteOrphans(!due.isEmpty());
    }
    return sent;
  }

  /** A rule that is only derived again, and stays as it is, is no news. */
  private void noteConflicts(Cell leaf) {
    SwitchRule present =
        leaf.conflicts.isEmpty() ? null : installed.get(new Place(leaf.region, leaf.priority));
    boolean known =
        present != null
            && leaf.effect != null
            && present.decidedBy.equals(leaf.effect.decidedBy())
            && present.ruleCounter.credits(leaf.effect.counters());
    if (compilation != null && !leaf.conflicts.isEmpty() && !known) {
      conflicts.note(leaf.conflicts, leaf.region, compilation.plan(), channel);
    }
  }

  /** Gives new leaves their priorities, and returns those that need a rule, from the top down. */
  private List<Cell> number() {
    Set<Cell> due = new LinkedHashSet<>();
    List<Cell> unnumbered = fresh.stream().filter(leaf -> leaf.priority == 0).toList();
    boolean mostlyNew = recompiled && unnumbered.size() > fresh.size() / 4;
    boolean placed =
        !mostlyNew
            && priorities.place(
                unnumbered,
                this::orphanedPriority,
                (leaf, neighbours) -> markDue(leaf, neighbours, due));
    if (recompiled || !placed) {
      List<Cell> all = leaves();
      all.forEach(this::release);
      if (!placed) {
        Priorities.spread(all);
      }
      while (!all.isEmpty() && all.get(all.size() - 1).effect == null) {
        all.remove(all.size() - 1);
      }
      due.clear();
      due.addAll(all);
    }
    return due.stream().sorted(Comparator.comparingInt(leaf -> -leaf.priority)).toList();
  }

  private int orphanedPriority(Cell leaf) {
    List<SwitchRule> alike = orphans.getOrDefault(leaf.region, List.of());
    return alike.isEmpty() ? 0 : alike.get(0).priority;
  }

  private void markDue(Cell leaf, List<Cell> neighbours, Set<Cell> due) {
    release(leaf);
    if (leaf.effect != null) {
      due.add(leaf);
    }
    for (Cell other : neighbours) {
      Cell open = leaf.effect == null ? leaf : other;
      Cell decided = leaf.effect == null ? other : leaf;
      if (open.effect == null
          && decided.effect != null
          && open.installed == null
          && Cell.PRECEDENCE.compare(open, decided) < 0) {
        due.add(open);
      }
    }
  }

  /** Sends the core the packets that a switch would match otherwise than the modules' tables do. */
  private boolean addExceptions(List<Cell> due) {
    Set<Match> exceptions =
        new LinkedHashSet<>(tree != null && tree.assumesOneTag() ? TWO_TAGS : List.of());
    for (Cell leaf : due) {
      if (MegaflowCache.testsPorts(leaf.region)) {
        Bits protocol = Bits.maskOf(Field.ETH_TYPE, Field.IP_PROTO);
        exceptions.add(
            new Match(
                leaf.region.value().and(protocol), protocol.or(portsOf(leaf.region.value()))));
      }
    }
    return exceptions.stream()
        .allMatch(match -> install(match, Priorities.HIGHEST + 1, Effect.TO_CORE) != null);
  }

  private static Bits portsOf(Bits headers) {
    boolean icmp = Layer.ICMPV4.isIn(headers) || Layer.ICMPV6.isIn(headers);
    return icmp
        ? Bits.maskOf(Field.ICMPV4_TYPE, Field.ICMPV4_CODE)
        : Bits.maskOf(Field.TCP_SRC, Field.TCP_DST);
  }

  private @Nullable SwitchRule install(Match match, int priority, Effect effect) {
    SwitchRule present = installed.get(new Place(match, priority));
    if (present != null) {
      Optional.ofNullable(orphans.get(match)).ifPresent(alike -> alike.remove(present));
      return installer.update(present, effect) ? present : null;
    }
    SwitchRule rule = new SwitchRule(match, priority, 0, effect);
    if (!installer.add(rule)) {
      return null;
    }
    installed.put(new Place(match, priority), rule);
    return rule;
  }

  private void deleteOrphans(boolean afterAdding) {
    List<SwitchRule> rules =
        orphans.values().stream()
            .flatMap(List::stream)
            .sorted(Comparator.comparingInt(rule -> rule.priority))
            .toList();
    orphans.clear();
    if (afterAdding && !rules.isEmpty()) {
      channel.barrier();
    }
    for (SwitchRule rule : rules) {
      installed.remove(new Place(rule.match, rule.priority));
      installer.delete(rule);
    }
  }
}
