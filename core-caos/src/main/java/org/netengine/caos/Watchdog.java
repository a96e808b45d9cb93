package org.netengine.caos;

import java.time.Duration;
import java.util.Collection;
import org.netengine.api.network.EventLoop;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.Conversation;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.Message;

/** Gives a failed module that is still connected the chance to show that it works. */
final class Watchdog {
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(1);

  private final Roster roster;
  private final Collection<Datapath> datapaths;
  private final EventLoop loop;
  private long nextProbe;

  Watchdog(Roster roster, Collection<Datapath> datapaths, EventLoop loop) {
    this.roster = roster;
    this.datapaths = datapaths;
    this.loop = loop;
    nextProbe = loop.now();
  }

  /** Notes a message from a module, and returns whether that brought it back. */
  boolean heard(Member member, Message message) {
    if (member.isAlive()) {
      return false;
    }
    roster.revive(member);
    return true;
  }

  void tick() {
    if (nextProbe <= loop.now()) {
      nextProbe = loop.now() + BETWEEN_PROBES.toNanos();
      roster.members().stream().filter(member -> !member.isAlive()).forEach(this::probe);
    }
  }

  private void probe(Member member) {
    Conversation conversation = member.conversation();
    for (Datapath datapath : datapaths) {
      if (conversation != null
          && datapath.tables(member).introduction().isKnownTo(conversation.link())) {
        byte[] echo = Header.message(datapath.tables(member).version(), Kind.ECHO_REQUEST, 0);
        conversation.tell(datapath.channel().id(), echo, BETWEEN_PROBES, () -> {});
        return;
      }
    }
  }
}
