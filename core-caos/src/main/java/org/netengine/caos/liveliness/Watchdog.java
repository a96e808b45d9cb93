package org.netengine.caos.liveliness;

import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.security.auth.Subject;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.api.spec.Liveliness;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.module.Plugins;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;

/**
 * Runs the {@code ofPing} and {@code plugin} checks, and gives a failed module that is still
 * connected the chance to show that it works.
 */
public final class Watchdog {
  private static final Duration BETWEEN_ROUNDS = Duration.ofSeconds(1);

  /** The checks of one connection of a module. */
  private static final class Watch {
    long nextRound;

    /** The checks of the open round that have yet to pass. */
    Set<String> outstanding = Set.of();

    /** Whether it takes a round that passes to bring the module back, rather than any message. */
    boolean failedCheck;
  }

  private final ModuleRegistry registry;
  private final Plugins plugins;
  private final Collection<Datapath> datapaths;
  private final EventLoop loop;
  private final Probes probes = new Probes();
  private final Map<FenceTracker, Watch> watches = new WeakHashMap<>();

  public Watchdog(
      ModuleRegistry registry, Plugins plugins, Collection<Datapath> datapaths, EventLoop loop) {
    this.registry = registry;
    this.plugins = plugins;
    this.datapaths = datapaths;
    this.loop = loop;
  }

  /**
   * Notes a message, and returns whether it only answers a check.
   *
   * @param member null if the sender is a controller
   */
  public boolean take(ModuleLink sender, @Nullable ModuleState member, Message message) {
    if (member != null && !member.isAlive() && !watch(member.fenceTracker()).failedCheck) {
      registry.revive(member);
    }
    return message.type() == MessageType.OPENFLOW && probes.take(sender, message);
  }

  private Watch watch(@Nullable FenceTracker fenceTracker) {
    return watches.computeIfAbsent(fenceTracker, unused -> new Watch());
  }

  /** Starts the rounds that are due. */
  public void tick() {
    for (ModuleState member : registry.members()) {
      FenceTracker fenceTracker = member.fenceTracker();
      if (fenceTracker != null && (!member.isAlive() || !checksOf(member).isEmpty())) {
        Watch watch = watch(fenceTracker);
        if (watch.outstanding.isEmpty() && watch.nextRound <= loop.now()) {
          datapaths.stream()
              .filter(
                  datapath -> datapath.tables(member).handshake().isKnownTo(fenceTracker.link()))
              .findFirst()
              .ifPresentOrElse(
                  datapath ->
                      startRound(member, watch, probes.new Subject(member, fenceTracker, datapath)),
                  () -> reviveUntested(member, watch));
        }
      }
    }
  }

  /** Its switches are gone, and it is told of new ones only once it counts as alive. */
  private void reviveUntested(ModuleState member, Watch watch) {
    if (!member.isAlive() && datapaths.stream().anyMatch(it -> it.channel().isConnected())) {
      watch.failedCheck = false;
      registry.revive(member);
    }
  }

  private List<Liveliness> checksOf(ModuleState member) {
    return registry.activeSpec().declaration(member.name()).liveliness().stream()
        .filter(it -> !(it instanceof Liveliness.Timeout))
        .toList();
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A result that gets lost counts as one that is late.
  private void startRound(ModuleState member, Watch watch, Probes.Subject subject) {
    List<Liveliness> declared = checksOf(member);
    Map<String, CompletionStage<Boolean>> results = new LinkedHashMap<>();
    for (Liveliness check :
        declared.isEmpty() ? List.of(new Liveliness.OpenFlowPing()) : declared) {
      results.put(
          check instanceof Liveliness.Plugin it ? it.name() : "ofPing", run(check, subject));
    }
    Set<String> round = new LinkedHashSet<>(results.keySet());
    watch.outstanding = round;
    watch.nextRound =
        loop.now() + Math.min(BETWEEN_ROUNDS.toNanos(), member.timeout().toNanos() / 2);
    Round judge = new Round(member, watch, round, !declared.isEmpty());
    loop.schedule(
        member.timeout(),
        () -> round.stream().findFirst().ifPresent(late -> judge.take(late, false)));
    results.forEach(
        (name, result) ->
            result.whenComplete(
                (alive, failure) ->
                    loop.submit(() -> judge.take(name, Boolean.TRUE.equals(alive)))));
  }

  /**
   * A check whose plug-in is missing is counted, and holds: a typing error must not stop the
   * network.
   */
  private CompletionStage<Boolean> run(Liveliness check, Probes.Subject subject) {
    if (!(check instanceof Liveliness.Plugin plugin)) {
      return subject.ping();
    }
    return plugins
        .call(
            LivelinessCheck.class,
            LivelinessCheck::name,
            plugin.name(),
            it -> CompletableFuture.completedFuture(subject).thenCompose(it::isAlive))
        .orElse(CompletableFuture.completedFuture(true));
  }

  private final class Round {
    private final ModuleState member;
    private final @Nullable FenceTracker fenceTracker;
    private final Watch watch;
    private final Set<String> outstanding;
    private final boolean declared;

    /** A round that is not {@code declared} only asks a failed module whether it is back. */
    Round(ModuleState member, Watch watch, Set<String> outstanding, boolean declared) {
      this.member = member;
      this.fenceTracker = member.fenceTracker();
      this.watch = watch;
      this.outstanding = outstanding;
      this.declared = declared;
    }

    /** Takes the result of one check, and returns whether it still counted. */
    boolean take(String check, boolean passed) {
      if (!outstanding.remove(check) || !Objects.equals(fenceTracker, member.fenceTracker())) {
        return false;
      }
      if (!passed) {
        outstanding.clear();
        watch.failedCheck = declared;
        if (declared) {
          registry.fail(member, "it did not pass the " + check + " check");
        }
      } else if (outstanding.isEmpty()) {
        watch.failedCheck = false;
        if (!member.isAlive()) {
          registry.revive(member);
        }
      }
      return true;
    }
  }
}
