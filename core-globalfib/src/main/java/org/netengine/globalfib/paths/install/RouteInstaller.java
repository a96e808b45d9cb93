package org.netengine.globalfib.paths.install;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.netengine.api.paths.RuleStatus;
import org.netengine.flow.match.Field;
import org.netengine.globalfib.paths.plan.ClassRoute;
import org.netengine.netip.DatapathId;

/**
 * Changes the switches from the old routes to the new, so that each packet takes the whole of one.
 * It waits for the switches, and has one thread.
 */
public final class RouteInstaller {
  /** How long an old route stays for the packets that are on it. */
  private static final Duration DRAINING = Duration.ofSeconds(1);

  private final RouteCounters counters = new RouteCounters();
  private final SeenDestinations destinations = new SeenDestinations();
  private final Set<DatapathId> withoutMpls = new HashSet<>();
  private final InstalledEntries tables;
  private List<PathModule.Held> held = List.of();
  private Map<RouteEntry.Place, WantedEntry> wishes = Map.of();

  /** {@code wake} asks, from any thread, for another pass after a delay. */
  public RouteInstaller(Consumer<Duration> wake) {
    tables = new InstalledEntries(counters, wake);
  }

  /** Follows a module's switches, and gives those that routes may use. */
  public Set<DatapathId> switchesOf(Optional<PathModule> module) {
    tables.follow(module.map(PathModule::sessions).orElse(Map.of()));
    withoutMpls.retainAll(tables.switches());
    held = module.map(PathModule::takeHeld).orElse(List.of());
    return tables.switches();
  }

  /**
   * Makes the switches hold these tracks.
   *
   * @return false if one refused an entry or fell silent, so that the routes must be planned again
   */
  public boolean install(List<ClassRoute> tracks) {
    for (PathModule.Held packet : held) {
      entryFor(packet)
          .filter(entry -> entry.actions().equals(MacRoute.ASK))
          .ifPresent(
              entry ->
                  destinations.learn(entry.place(), packet.event().packet().get(Field.ETH_DST)));
    }
    wishes =
        new RouteCompiler(tables.entries(), counters, destinations, withoutMpls)
            .compile(tracks, tables.switches());
    destinations.keepOnly(wishes.keySet());
    List<WantedEntry> missing = new ArrayList<>();
    for (WantedEntry wish : wishes.values()) {
      if (tables.holds(wish.entry())) {
        tables.noteNeeded(wish.entry().place());
      } else if (!wish.stopgap() || !tables.isKept(wish.entry().place())) {
        missing.add(wish);
      }
    }
    Map<Boolean, List<WantedEntry>> atIngress =
        missing.stream()
            .collect(Collectors.partitioningBy(it -> it.entry().role() == RouteEntry.Role.INGRESS));
    // Within an input's table, a packet's new entry comes before any beneath it, and its old one
    // goes after all beneath it. So no other ever takes the packet.
    boolean whole =
        add(atIngress.getOrDefault(false, List.of()), WantedEntry::height)
            && delete(this::isInTheWay)
            && add(
                atIngress.getOrDefault(true, List.of()), wish -> -wish.entry().place().priority())
            && delete(entry -> entry.role() == RouteEntry.Role.INGRESS)
            && delete(this::hasDrained);
    counters.keepOnly(tables.entries());
    for (PathModule.Held packet : held) {
      entryFor(packet)
          .filter(entry -> tables.holds(entry) && !entry.actions().equals(MacRoute.ASK))
          .ifPresent(entry -> packet.send(entry.actions()));
    }
    return whole;
  }

  private Optional<RouteEntry> entryFor(PathModule.Held packet) {
    return wishes.values().stream()
        .map(WantedEntry::entry)
        .filter(
            it ->
                it.role() != RouteEntry.Role.MISS
                    && it.place().datapath().equals(packet.datapath())
                    && it.place().match().matches(packet.event().packet().headers()))
        .max(Comparator.comparingInt(it -> it.place().priority()));
  }

  /** Adds entries in waves, with barriers between. A wave that fails ends it. */
  private boolean add(List<WantedEntry> additions, Function<WantedEntry, Integer> wave) {
    return additions.stream()
        .collect(Collectors.groupingBy(wave, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .allMatch(
            some ->
                tables.add(some.stream().map(WantedEntry::entry).toList(), this::refused)
                    || areAllStopgaps(some));
  }

  /** A switch that will not even drop a blocked rule's packets must not hold up the others. */
  private boolean areAllStopgaps(List<WantedEntry> wave) {
    Set<DatapathId> switches = tables.switches();
    return wave.stream()
        .filter(wish -> !tables.holds(wish.entry()))
        .allMatch(
            wish ->
                switches.contains(wish.entry().place().datapath())
                    && (wish.users().isEmpty() || wish.entry().actions().isEmpty()));
  }

  private void refused(RouteEntry entry, String cause) {
    if (entry.usesMpls() && cause.startsWith(ModuleSession.UNSUPPORTED)) {
      // The next attempt gives the routes over this switch MAC labels.
      withoutMpls.add(entry.place().datapath());
      return;
    }
    Objects.requireNonNull(wishes.get(entry.place()))
        .users()
        .forEach(track -> track.avoid(entry.place().datapath(), cause));
  }

  /** Deletes those unneeded entries that pass a test, from the lowest priority up. */
  private boolean delete(Predicate<RouteEntry> due) {
    return tables.entries().stream()
        .filter(entry -> !wishes.containsKey(entry.place()) && due.test(entry))
        .collect(
            Collectors.groupingBy(it -> it.place().priority(), TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .allMatch(tables::delete);
  }

  /** Whether an old entry would take a new route's packets as they return from a middlebox. */
  private boolean isInTheWay(RouteEntry old) {
    return old.role() == RouteEntry.Role.RETURN
        && wishes.keySet().stream()
            .anyMatch(
                it ->
                    it.datapath().equals(old.place().datapath())
                        && it.priority() > 0
                        && it.match().overlaps(old.place().match()));
  }

  private boolean hasDrained(RouteEntry old) {
    tables.keep(old.place(), DRAINING);
    return !tables.isKept(old.place());
  }

  /** Asks the switches for every count. */
  public void readCounters() {
    tables.readCounters(tables.entries().stream());
  }

  public RuleStatus.Count countOf(String rule) {
    return counters.of(
        rule, wishes.values().stream().map(WantedEntry::entry).filter(it -> it.counter() != 0));
  }

  public void forgetCount(String rule) {
    counters.forget(rule);
  }
}
