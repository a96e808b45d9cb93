package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.cluster.JoinedCluster;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes the deeds of switches that have no owner, or whose owner has lost them. */
final class Claims {
  private static final Logger LOG = LoggerFactory.getLogger(Claims.class);

  /**
   * Each engine leaves this much time to those that a switch prefers, which spreads the switches
   * evenly.
   */
  private static final Duration TURN = Duration.ofMillis(60);

  private static final int MAX_TURNS = 4;

  private final Surroundings around;
  private final JoinedCluster cluster;
  private final Function<DatapathId, @Nullable Holding> holdings;

  /** The switches about which ZooKeeper is being asked, or soon will be. */
  private final Set<DatapathId> busy = new HashSet<>();

  /**
   * An engine that ZooKeeper has said is gone never comes back under that term, unless ZooKeeper
   * loses its data. That ends the finder's term too.
   */
  private record Gone(EngineId engine, EngineId finder) {}

  private @Nullable Gone lastFoundGone;

  Claims(Surroundings around, Function<DatapathId, @Nullable Holding> holdings) {
    this.around = around;
    this.holdings = holdings;
    cluster = around.cluster();
  }

  /** Claims a switch that this engine stands by for, unless another has it. */
  void consider(Holding holding) {
    EngineId self = cluster.self().orElse(null);
    Optional<EngineId> owner = cluster.ownerOf(holding.id());
    if (self != null && owner.orElse(self).equals(self) && busy.add(holding.id())) {
      Duration wait =
          owner.isPresent() ? Duration.ZERO : TURN.multipliedBy(turnOf(self, holding.id()));
      around
          .loop()
          .schedule(
              wait,
              () ->
                  step(
                      holding.id(),
                      cluster.deeds().read(holding.id()),
                      deed -> check(holding, self, deed)));
    }
  }

  private int turnOf(EngineId self, DatapathId datapath) {
    if (cluster.membership().isDraining() || cluster.isBehind()) {
      return MAX_TURNS + 2;
    }
    long own = liking(self, datapath);
    return (int)
        Math.min(
            MAX_TURNS,
            cluster.membership().cards().stream()
                .filter(it -> !it.draining() && liking(it.id(), datapath) > own)
                .count());
  }

  private static long liking(EngineId engine, DatapathId datapath) {
    return new SplittableRandom(
            31 * datapath.value() + engine.name().hashCode() * 0x9E3779B97F4A7C15L)
        .nextLong();
  }

  /**
   * This engine's list of engines may lack one that has just joined, so ZooKeeper has the last
   * word.
   */
  private void check(Holding holding, EngineId self, Deed deed) {
    EngineId owner = deed.owner().filter(it -> !it.equals(self)).orElse(null);
    if (owner == null || new Gone(owner, self).equals(lastFoundGone)) {
      write(holding, self, deed);
    } else if (cluster.membership().cardOf(owner).isEmpty()) {
      busy.add(holding.id());
      step(
          holding.id(),
          cluster.membership().look(),
          cards -> {
            if (cards.stream().noneMatch(card -> card.id().equals(owner))) {
              lastFoundGone = new Gone(owner, self);
              write(holding, self, deed);
            }
          });
    }
  }

  private void write(Holding holding, EngineId self, Deed deed) {
    if (mayClaim(holding, self)) {
      Deed next = deed.passedTo(self, holding.epochAfter(deed), Optional.empty());
      busy.add(holding.id());
      step(
          holding.id(),
          cluster.deeds().write(holding.id(), next),
          written -> {
            if (written && mayClaim(holding, self)) {
              holding.claim(self, next.epoch());
            }
          });
    }
  }

  private boolean mayClaim(Holding holding, EngineId self) {
    return holding.equals(holdings.apply(holding.id()))
        && holding.isStandingBy()
        && (holding.hasRoles() || !cluster.membership().mayOverlapFormerLeases())
        && cluster.membership().holds(self);
  }

  /** Frees a switch that is this engine's but not connected to it. */
  void giveUp(DatapathId datapath, EngineId self) {
    if (busy.add(datapath)) {
      Deed deed = cluster.deeds().of(datapath);
      step(
          datapath,
          deed.isOf(self)
              ? cluster.deeds().write(datapath, deed.givenUp())
              : CompletableFuture.completedFuture(false),
          written -> {});
    }
  }

  /** After a failure, the next review tries again. */
  private <T> void step(DatapathId datapath, CompletableFuture<T> answer, Consumer<T> then) {
    cluster
        .inbox()
        .when(
            answer,
            result -> {
              busy.remove(datapath);
              then.accept(result);
            },
            failure -> {
              busy.remove(datapath);
              LOG.debug("ZooKeeper does not answer about switch {}", datapath, failure);
            });
  }
}
