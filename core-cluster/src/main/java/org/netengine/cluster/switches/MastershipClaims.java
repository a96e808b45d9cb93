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
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Changes the mastership records of switches that have no owner, or whose owner has lost them. */
final class MastershipClaims {
  private static final Logger LOG = LoggerFactory.getLogger(MastershipClaims.class);

  /**
   * Each engine leaves this much time to those that a switch prefers, which spreads the switches
   * evenly.
   */
  private static final Duration TURN = Duration.ofMillis(60);

  private static final int MAX_TURNS = 4;

  private final SwitchServices around;
  private final JoinedCluster cluster;
  private final Function<DatapathId, @Nullable SwitchAttachment> attachments;

  /** The switches about which ZooKeeper is being asked, or soon will be. */
  private final Set<DatapathId> busy = new HashSet<>();

  /**
   * An engine that ZooKeeper has said is gone never comes back under that term, unless ZooKeeper
   * loses its data. That ends the finder's term too.
   */
  private record Gone(EngineId engine, EngineId finder) {}

  private @Nullable Gone lastFoundGone;

  MastershipClaims(
      SwitchServices around, Function<DatapathId, @Nullable SwitchAttachment> attachments) {
    this.around = around;
    this.attachments = attachments;
    cluster = around.cluster();
  }

  /** Claims a switch that this engine stands by for, unless another has it. */
  void consider(SwitchAttachment attachment) {
    EngineId self = cluster.self().orElse(null);
    Optional<EngineId> owner = cluster.ownerOf(attachment.id());
    if (self != null && owner.orElse(self).equals(self) && busy.add(attachment.id())) {
      Duration wait =
          owner.isPresent() ? Duration.ZERO : TURN.multipliedBy(turnOf(self, attachment.id()));
      around
          .loop()
          .schedule(
              wait,
              () ->
                  step(
                      attachment.id(),
                      cluster.masterships().read(attachment.id()),
                      mastership -> check(attachment, self, mastership)));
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
            cluster.membership().engineRecords().stream()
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
  private void check(SwitchAttachment attachment, EngineId self, MastershipRecord mastership) {
    EngineId owner = mastership.owner().filter(it -> !it.equals(self)).orElse(null);
    if (owner == null || new Gone(owner, self).equals(lastFoundGone)) {
      write(attachment, self, mastership);
    } else if (cluster.membership().recordOf(owner).isEmpty()) {
      busy.add(attachment.id());
      step(
          attachment.id(),
          cluster.membership().look(),
          engineRecords -> {
            if (engineRecords.stream().noneMatch(engineRecord -> engineRecord.id().equals(owner))) {
              lastFoundGone = new Gone(owner, self);
              write(attachment, self, mastership);
            }
          });
    }
  }

  private void write(SwitchAttachment attachment, EngineId self, MastershipRecord mastership) {
    if (mayClaim(attachment, self)) {
      MastershipRecord next =
          mastership.passedTo(self, attachment.epochAfter(mastership), Optional.empty());
      busy.add(attachment.id());
      step(
          attachment.id(),
          cluster.masterships().write(attachment.id(), next),
          written -> {
            if (written && mayClaim(attachment, self)) {
              attachment.claim(self, next.epoch());
            }
          });
    }
  }

  private boolean mayClaim(SwitchAttachment attachment, EngineId self) {
    return attachment.equals(attachments.apply(attachment.id()))
        && attachment.isStandingBy()
        && (attachment.hasRoles() || !cluster.membership().mayOverlapFormerLeases())
        && cluster.membership().holds(self);
  }

  /** Frees a switch that is this engine's but not connected to it. */
  void giveUp(DatapathId datapath, EngineId self) {
    if (busy.add(datapath)) {
      MastershipRecord mastership = cluster.masterships().of(datapath);
      step(
          datapath,
          mastership.isOf(self)
              ? cluster.masterships().write(datapath, mastership.givenUp())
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
