package org.netengine.caos.watch;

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
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.api.spec.Liveliness;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.Conversation;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Plugins;
import org.netengine.caos.module.Roster;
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

  private final Roster roster;
  private final Plugins plugins;
  private final Collection<Datapath> datapaths;
  private final EventLoop loop;
  private final Probes probes = new Probes();
  private final Map<Conversation, Watch> watches = new WeakHashMap<>();

  public Watchdog(Roster roster, Plugins plugins, Collection<Datapath> datapaths, EventLoop loop) {
    this.roster = roster;
    this.plugins = plugins;
    this.datapaths = datapaths;
    this.loop = loop;
  }

  /**
   * Notes a message, and returns whether it only answers a check.
   *
   * @param member null if the sender is a controller
   */
  public boolean take(ModuleLink sender, @Nullable Member member, Message message) {
    if (member != null && !member.isAlive() && !watch(member.conversation()).failedCheck) {
      roster.revive(member);
    }
    return message.type() == MessageType.OPENFLOW && probes.take(sender, message);
  }

  private Watch watch(@Nullable Conversation conversation) {
    return watches.computeIfAbsent(conversation, unused -> new Watch());
  }

  /** Starts the rounds that are due. */
  public void tick() {
    for (Member member : roster.members()) {
      Conversation conversation = member.conversation();
      if (conversation != null && (!member.isAlive() || !checksOf(member).isEmpty())) {
        Watch watch = watch(conversation);
        if (watch.outstanding.isEmpty() && watch.nextRound <= loop.now()) {
          datapaths.stream()
              .filter(
                  datapath -> datapath.tables(member).introduction().isKnownTo(conversation.link()))
              .findFirst()
              .ifPresentOrElse(
                  datapath ->
                      startRound(member, watch, probes.new Subject(member, conversation, datapath)),
                  () -> reviveUntested(member, watch));
        }
      }
    }
  }

  /** Its switches are gone, and it is told of new ones only once it counts as alive. */
  private void reviveUntested(Member member, Watch watch) {
    if (!member.isAlive() && datapaths.stream().anyMatch(it -> it.channel().isConnected())) {
      watch.failedCheck = false;
      roster.revive(member);
    }
  }

  private List<Liveliness> checksOf(Member member) {
    return roster.cast().declaration(member.name()).liveliness().stream()
        .filter(it -> !(it instanceof Liveliness.Timeout))
        .toList();
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // A result that gets lost counts as one that is late.
  private void startRound(Member member, Watch watch, Probes.Subject subject) {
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
    private final Member member;
    private final @Nullable Conversation conversation;
    private final Watch watch;
    private final Set<String> outstanding;
    private final boolean declared;

    /** A round that is not {@code declared} only asks a failed module whether it is back. */
    Round(Member member, Watch watch, Set<String> outstanding, boolean declared) {
      this.member = member;
      this.conversation = member.conversation();
      this.watch = watch;
      this.outstanding = outstanding;
      this.declared = declared;
    }

    /** Takes the result of one check, and returns whether it still counted. */
    boolean take(String check, boolean passed) {
      if (!outstanding.remove(check) || !Objects.equals(conversation, member.conversation())) {
        return false;
      }
      if (!passed) {
        outstanding.clear();
        watch.failedCheck = declared;
        if (declared) {
          roster.fail(member, "it did not pass the " + check + " check");
        }
      } else if (outstanding.isEmpty()) {
        watch.failedCheck = false;
        if (!member.isAlive()) {
          roster.revive(member);
        }
      }
      return true;
    }
  }
}
