package org.netengine.caos.module;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.plugin.RecoveryAction;
import org.netengine.api.spec.Recovery;
import org.netengine.api.spec.StatePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every module's health, and what follows from a failure. */
public final class Roster {
  private static final Logger LOG = LoggerFactory.getLogger(Roster.class);

  /** Hears what the switches must follow. */
  public interface Listener {
    /** Who is called, or who can answer, has changed. */
    default void changed() {}

    /** A module has connected, or come back. */
    default void arrived() {}

    /** The module's rules are void. */
    default void clearRules(Member member) {}

    /** The module failed, and is to be started again. */
    default void restart(Member member) {}
  }

  private final EventLoop loop;
  private final Plugins plugins;
  private final Listener listener;
  private final Map<String, Member> members = new LinkedHashMap<>();
  private final Set<Member> keptUntilRecovery = new HashSet<>();
  private Cast cast = Cast.EMPTY;
  private int epoch;
  private int lastNxid;

  public Roster(EventLoop loop, Plugins plugins, Listener listener) {
    this.plugins = plugins;
    this.loop = loop;
    this.listener = listener;
    // A module that outlives the engine may still answer an event of its predecessor.
    lastNxid = (int) loop.now();
  }

  /** A roster of its own under another specification, in which every module is yet to connect. */
  public Roster rehearse(Cast next) {
    Roster rehearsal = new Roster(loop, plugins, new Listener() {});
    rehearsal.adopt(next);
    return rehearsal;
  }

  public Cast cast() {
    return cast;
  }

  /** Changes whenever {@link #succession} might. */
  public int epoch() {
    return epoch;
  }

  public Member member(String name) {
    return members.computeIfAbsent(name, Member::new);
  }

  public @Nullable Member find(String name) {
    return members.get(name);
  }

  public List<Member> members() {
    return List.copyOf(members.values());
  }

  /** Puts a specification in force. */
  public void adopt(Cast next) {
    cast = next;
    next.specification().modules().forEach(module -> member(module.name()).declare(module));
    members
        .values()
        .forEach(member -> member.setDisplaced(member.isDisplaced() && !member.isAlive()));
    changed();
  }

  /** Whether the specification has no use for a module's rules. */
  public boolean isStranger(Member member) {
    return !cast.declares(member.name()) && !cast.keepsRulesOf(member.name());
  }

  /** Deletes a stranger's rules, and forgets it unless it is connected. */
  public void dismiss(Member member) {
    clearRules(member);
    if (member.conversation() == null) {
      members.remove(member.name(), member);
    }
  }

  /** The module, then each standby that has taken over from the one before. The last is asked. */
  public List<Member> succession(Member member) {
    List<Member> line = new ArrayList<>(List.of(member));
    for (Member last = member;
        hasLeftItsPlace(last)
            && last.recovery().orElse(null) instanceof Recovery.Replace replace; ) {
      last = member(replace.standby());
      if (line.contains(last)) {
        break;
      }
      line.add(last);
    }
    // If no standby can answer, a displaced module that has come back is better than nobody.
    for (int end = line.size(); end > 0; end--) {
      if (line.get(end - 1).isAlive()) {
        return line.subList(0, end);
      }
    }
    return line;
  }

  private static boolean hasLeftItsPlace(Member member) {
    return member.health() == Member.Health.FAILED || member.isDisplaced();
  }

  /** Whether the module is the one asked in some call. */
  public boolean holdsAPlace(Member member) {
    return cast.called().stream()
        .map(name -> succession(member(name)))
        .anyMatch(line -> line.get(line.size() - 1).equals(member));
  }

  /** Whether the module's rules are kept for a place that it no longer holds. */
  public boolean isRetired(Member member) {
    return cast.keepsRulesOf(member.name())
        || (member.isDisplaced() && succession(member).size() > 1);
  }

  public void connected(ModuleLink link) {
    Member member = member(link.name());
    member.setConversation(
        new Conversation(member, link, loop, this::nextNxid, cause -> fail(member, cause)));
    member.setDisplaced(false);
    member.startGeneration();
    member.setHealth(Member.Health.ALIVE);
    changed();
    listener.arrived();
  }

  private int nextNxid() {
    return ++lastNxid == 0 ? ++lastNxid : lastNxid;
  }

  public void disconnected(Member member) {
    List<Question> unanswered = takeQuestions(member);
    member.setConversation(null);
    fail(member, "it disconnected", unanswered);
    if (isStranger(member)) {
      dismiss(member);
    }
  }

  /** The peer that had this name had no right to it, so the module has yet to connect. */
  public void evict(Member member) {
    clearRules(member);
    member.setDisplaced(false);
    member.setHealth(Member.Health.ABSENT);
    changed();
  }

  /** Declares a module failed, until it is {@link #revive revived} or connects again. */
  public void fail(Member member, String cause) {
    if (member.isAlive()) {
      fail(member, cause, takeQuestions(member));
    }
  }

  private static List<Question> takeQuestions(Member member) {
    Conversation conversation = member.conversation();
    return conversation == null ? List.of() : conversation.abandon();
  }

  private void fail(Member member, String cause, List<Question> unanswered) {
    boolean news = member.isAlive() && cast.declares(member.name());
    member.setHealth(Member.Health.FAILED);
    epoch++;
    if (news) {
      chooseRecovery(member, cause);
      member.setDisplaced(member.recoversBy(Recovery.Replace.class));
      LOG.warn("Module {} failed, as {}. {}", member, cause, describeRecovery(member));
      StatePolicy policy = member.spec().state().orElse(StatePolicy.KEEP);
      if (policy == StatePolicy.REMOVE) {
        clearRules(member);
      } else if (policy == StatePolicy.KEEP_UNTIL_RECOVER) {
        keptUntilRecovery.add(member);
      }
    }
    changed();
    unanswered.forEach(question -> question.unanswered(true));
    if (news && member.recoversBy(Recovery.Restart.class)) {
      listener.restart(member);
    }
  }

  private void chooseRecovery(Member member, String cause) {
    int failures = member.countFailure();
    if (member.spec().recovery().orElse(null) instanceof Recovery.Plugin plugin) {
      member.setChosenRecovery(
          plugins
              .call(
                  RecoveryAction.class,
                  RecoveryAction::name,
                  plugin.name(),
                  it -> it.choose(member.spec(), cause, failures).orElse(null))
              .filter(
                  chosen ->
                      !(chosen instanceof Recovery.Replace replace)
                          || cast.declares(replace.standby())));
    }
  }

  private static String describeRecovery(Member member) {
    Recovery recovery = member.recovery().orElse(null);
    if (recovery instanceof Recovery.Replace replace) {
      return replace.standby() + " takes its place";
    }
    return recovery instanceof Recovery.Ignore
        ? "It abstains until it is back"
        : "Packets that need its answer are dropped until it is back";
  }

  /** A failed module that is still connected has shown that it works. */
  public void revive(Member member) {
    LOG.info("Module {} answers again", member);
    member.setHealth(Member.Health.ALIVE);
    changed();
    listener.arrived();
  }

  private void changed() {
    epoch++;
    for (Member member : List.copyOf(keptUntilRecovery)) {
      if (succession(member).stream().anyMatch(Member::isAlive)) {
        keptUntilRecovery.remove(member);
        clearRules(member);
      }
    }
    listener.changed();
  }

  private void clearRules(Member member) {
    member.startGeneration();
    listener.clearRules(member);
  }
}
