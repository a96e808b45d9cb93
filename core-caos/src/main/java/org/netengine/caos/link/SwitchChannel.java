package org.netengine.caos.link;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.api.routing.RequestRouter;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** The way to one switch, which outlasts its connections. With none, what is sent is dropped. */
public final class SwitchChannel {
  /** Names the core among those who wait for replies. */
  private static final String CORE = "(core)";

  private final DatapathId id;
  private final RequestRouter router;
  private final EventLoop loop;
  private final Incidents incidents;
  private final PacketScreen screen;
  private @Nullable SwitchLink link;
  private Version version = Version.OF_13;

  public SwitchChannel(
      DatapathId id,
      RequestRouter router,
      EventLoop loop,
      Incidents incidents,
      PacketScreen screen) {
    this.screen = screen;
    this.id = id;
    this.router = router;
    this.loop = loop;
    this.incidents = incidents;
  }

  public void connect(SwitchLink connected) {
    link = connected;
    version = connected.version();
  }

  public void disconnect() {
    SwitchLink gone = link;
    link = null;
    if (gone != null) {
      router.forget(gone);
    }
  }

  public @Nullable SwitchLink link() {
    return link;
  }

  public boolean isConnected() {
    return link != null;
  }

  public DatapathId id() {
    return id;
  }

  /** The version of the latest connection. */
  public Version version() {
    return version;
  }

  public EventLoop loop() {
    return loop;
  }

  public PacketScreen screen() {
    return screen;
  }

  public long now() {
    return loop.now();
  }

  /** Counts an incident on this switch. */
  public void report(String kind, Supplier<String> detail) {
    incidents.report(kind, () -> "switch " + id + ": " + detail.get());
  }

  /** Sends a message of the core's own, under XID 0. */
  public void send(byte[] message) {
    if (link != null) {
      link.send(message);
    }
  }

  public void send(FlowMod command) {
    send(command.encode(version, 0));
  }

  /** Sends a message whose sender must hear if it fails. */
  public void command(byte[] message, ReplyHandler errorHandler) {
    if (link != null) {
      router.command(link, message, errorHandler);
    }
  }

  /** Sends a request of the core's own. One that cannot be sent is abandoned at once. */
  public void request(byte[] message, ReplyHandler handler) {
    if (!request(CORE, message, handler)) {
      handler.abandoned();
    }
  }

  /** Sends a module's request, unless the switch is gone or the module has too many waiting. */
  public boolean request(String asker, byte[] message, ReplyHandler handler) {
    return link != null && router.request(link, asker, message, handler);
  }

  /** Gives an answer to whoever waits for it, if anyone does. */
  public boolean route(byte[] answer) {
    return link != null && router.route(link, HiddenRules.removeFrom(answer));
  }

  /** Keeps the switch from starting on later commands before the earlier ones are done. */
  public void barrier() {
    barrier(() -> {});
  }

  public void barrier(Runnable whenOver) {
    gather(Header.message(version, Kind.BARRIER_REQUEST, 0), part -> {}, whole -> whenOver.run());
  }

  /** Sends a request of the core's own, and says in the end whether its whole reply came. */
  public void gather(byte[] message, Consumer<byte[]> eachPart, Consumer<Boolean> whenOver) {
    request(
        message,
        new ReplyHandler() {
          private boolean intact = true;

          @Override
          public void answered(byte[] part) {
            intact &= Kind.of(part) != Kind.ERROR;
            try {
              if (intact) {
                eachPart.accept(part);
              }
            } catch (OpenFlowException e) {
              intact = false;
              report("bad_switch_message", () -> "unreadable reply: " + e.getMessage());
            }
            if (!Header.hasMoreParts(part)) {
              whenOver.accept(intact);
            }
          }

          @Override
          public void abandoned() {
            whenOver.accept(false);
          }
        });
  }

  /** Reads the switch's rules within a match. */
  public void readRules(Match match, Consumer<FlowStats> eachRule, Consumer<Boolean> whenOver) {
    gather(
        FlowStats.request(version, match, 0),
        part -> FlowStats.decode(part).forEach(eachRule),
        whenOver);
  }
}
