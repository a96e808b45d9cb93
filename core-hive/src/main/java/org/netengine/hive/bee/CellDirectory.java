package org.netengine.hive.bee;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.hive.messaging.BatchSender;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.messaging.Outbox;
import org.netengine.hive.messaging.Recipient;
import org.netengine.hive.model.CborCodec;
import org.netengine.hive.model.Cells;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;

/**
 * Which bee owns each cell, and where it lives. It is a forest in a ledger: a cell either has a
 * home, and then is a bee, or has a parent. This engine's view of it may lag, which costs retries
 * and never safety.
 */
public final class CellDirectory implements BatchSender.Locator {
  /** Every engine watches them all. */
  public static final int MAX_CELLS = 100_000;

  /** Of two bees, the first in this order takes in the other. A hash keeps the trees shallow. */
  private static final Comparator<String> SENIORITY =
      Comparator.comparingLong(CellDirectory::scatter).thenComparing(Comparator.naturalOrder());

  /** Exactly one is there. */
  record Place(@Nullable EngineId home, @Nullable String parent) {}

  private record Known(Place place, int version) {}

  private final HiveContext site;
  private final Ledger ledger;
  private final NavigableMap<String, Known> entries = new TreeMap<>();
  private final Map<String, Set<String>> children = new HashMap<>();
  private final Set<String> claiming = new HashSet<>();
  private final Set<String> askedToJoin = new HashSet<>();

  public CellDirectory(HiveContext site, Ledger ledger) {
    this.site = site;
    this.ledger = ledger;
  }

  static long scatter(String cell) {
    return new SplittableRandom(cell.hashCode()).nextLong();
  }

  /** Starts to follow the ledger. {@code changed} hears of each cell whose entry changes. */
  public Registration watch(Consumer<String> changed) {
    return ledger.watch(
        (cell, entry) ->
            site.scheduler()
                .execute(
                    () -> {
                      update(cell, entry);
                      changed.accept(cell);
                    }));
  }

  private void update(String cell, Optional<Ledger.Entry> entry) {
    askedToJoin.remove(cell);
    if (entry.isEmpty()) {
      entries.remove(cell);
      return;
    }
    Place place = CborCodec.decode(entry.get().value(), Place.class);
    entries.put(cell, new Known(place, entry.get().version()));
    if (place.parent() != null) {
      children.computeIfAbsent(place.parent(), unused -> new TreeSet<>()).add(cell);
    }
  }

  Optional<String> parentOf(String cell) {
    return Optional.ofNullable(entries.get(cell)).map(known -> known.place().parent());
  }

  /** The name of the bee that owns a cell, or would. */
  public String beeOf(String cell) {
    return parentOf(cell).map(this::beeOf).orElse(cell);
  }

  /** Where the bee that owns a cell lives, if it has a home and that is alive. */
  public Optional<EngineId> homeOf(String cell) {
    return Optional.ofNullable(entries.get(beeOf(cell)))
        .map(known -> known.place().home())
        .filter(site.peers()::isMember);
  }

  int versionOf(String cell) {
    Known known = entries.get(cell);
    return known == null ? Ledger.ABSENT : known.version();
  }

  /** Whether the cell has an entry, or others have it for their parent. */
  boolean isInUse(String cell) {
    return entries.containsKey(cell) || children.containsKey(cell);
  }

  Set<String> childrenOf(String cell) {
    return children.getOrDefault(cell, Set.of());
  }

  List<String> cells() {
    return List.copyOf(entries.keySet());
  }

  /** What a sender on this engine knows, with the cells that its own waiting letters will make. */
  public HandlerRegistry.Outlook outlook(Outbox outbox) {
    return new HandlerRegistry.Outlook() {
      @Override
      public Collection<String> cellsUnder(String prefix) {
        Set<String> cells = new TreeSet<>(Cells.under(prefix, entries).keySet());
        outbox.cells().filter(cell -> cell.startsWith(prefix)).forEach(cells::add);
        return cells;
      }

      @Override
      public String emptyCell() {
        return Cells.empty(site.peers().self().name());
      }
    };
  }

  /** Whether these drafts need no new cell, or there is room for more. */
  public boolean hasRoomFor(List<OutgoingMessage> drafts) {
    return entries.size() < MAX_CELLS
        || drafts.stream()
            .allMatch(it -> it.datapath().isPresent() || entries.keySet().containsAll(it.cells()));
  }

  @Override
  public Optional<Recipient> locate(List<String> cells) {
    List<String> bees = cells.stream().map(this::beeOf).distinct().sorted(SENIORITY).toList();
    String senior = bees.get(0);
    for (String bee : bees) {
      Optional<EngineId> home = homeOf(bee);
      if (home.isEmpty()) {
        claim(bee);
      } else if (!bee.equals(senior) && homeOf(senior).isPresent() && askedToJoin.add(bee)) {
        site.peers().send(home.get(), new HiveMessage.Join(bee, senior));
      }
    }
    return bees.size() == 1
        ? homeOf(senior).map(home -> new Recipient(home, senior))
        : Optional.empty();
  }

  /** Requests may have been lost. */
  void askAgain() {
    askedToJoin.clear();
  }

  /** Tries to give a bee without a home one on this engine. */
  void claim(String bee) {
    if (claiming.add(bee)) {
      site.scheduler()
          .then(
              settle(bee, versionOf(bee), site.peers().self()),
              won -> claiming.remove(bee),
              failure -> claiming.remove(bee));
    }
  }

  CompletableFuture<Boolean> settle(String bee, int version, EngineId home) {
    return ledger.replace(bee, version, CborCodec.encode(new Place(home, null)));
  }

  CompletableFuture<Boolean> join(String bee, int version, String parent) {
    return ledger.replace(bee, version, CborCodec.encode(new Place(null, parent)));
  }

  CompletableFuture<Boolean> retire(String bee, int version) {
    return ledger.remove(bee, version);
  }

  /** Asks ZooKeeper itself, not the view, whether a bee is still to be here. */
  CompletableFuture<Boolean> confirm(String bee, int version) {
    Place here = new Place(site.peers().self(), null);
    return ledger
        .read(bee)
        .thenApply(
            entry ->
                entry
                    .filter(
                        it ->
                            it.version() == version
                                && CborCodec.decode(it.value(), Place.class).equals(here))
                    .isPresent());
  }
}
