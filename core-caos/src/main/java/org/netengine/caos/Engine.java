package org.netengine.caos;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.network.Backend;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.RequestRouter;
import org.netengine.caos.command.Commands;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.module.Cast;
import org.netengine.caos.module.Conversation;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.plan.Policies;
import org.netengine.caos.transaction.Backlog;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;

/**
 * The composition core, on the event loop: it ties the modules, the switches and the plan together.
 */
public final class Engine implements NetworkListener, Registration {
  private static final Duration TICK = Duration.ofMillis(100);

  private final Services services;
  private final Roster roster;
  private final Commands commands;
  private final Watchdog watchdog;
  private final Changeover changeover;
  private final Map<DatapathId, Datapath> datapaths = new LinkedHashMap<>();
  private Registration ticker;

  /** Call this on the loop. */
  public Engine(
      EventLoop loop,
      RequestRouter router,
      Incidents incidents,
      Limits limits,
      Supervision supervision) {
    roster = new Roster(loop, new RosterChanges(supervision));
    changeover = new Changeover(roster, datapaths.values(), supervision);
    services =
        new Services(
            loop,
            router,
            incidents,
            roster,
            new Policies(incidents),
            new Backlog(),
            changeover,
            limits.composedRules(),
            limits.moduleRules());
    commands = new Commands(roster, datapaths::get, incidents);
    watchdog = new Watchdog(roster, datapaths.values(), loop);
    ticker = loop.schedule(TICK, this::tick);
  }

  public Changeover changeover() {
    return changeover;
  }

  public Listings listings() {
    return new Listings(datapaths);
  }

  /** Changes the plug-ins that take part in parallel calls. */
  public void changePolicies(Consumer<Policies> change) {
    change.accept(services.policies());
    datapaths.values().forEach(Datapath::reconsider);
  }

  private void tick() {
    ticker = services.loop().schedule(TICK, this::tick);
    datapaths.values().removeIf(Datapath::isForgettable);
    datapaths.values().forEach(Datapath::tick);
    watchdog.tick();
  }

  @Override
  public void close() {
    ticker.close();
  }

  @Override
  public void switchConnected(SwitchLink link) {
    datapaths.computeIfAbsent(link.id(), id -> new Datapath(id, services)).connect(link);
  }

  @Override
  public void switchDisconnected(SwitchLink link) {
    datapath(link).disconnect();
    changeover.takeOverIfReady();
  }

  @Override
  public void fromSwitch(SwitchLink link, byte[] openFlow) {
    datapath(link).take(openFlow);
  }

  private Datapath datapath(SwitchLink link) {
    return Objects.requireNonNull(datapaths.get(link.id()), "the switch is not connected");
  }

  @Override
  public void moduleConnected(ModuleLink module) {
    roster.connected(module);
    changeover.takeOverIfReady();
  }

  @Override
  public void moduleDisconnected(ModuleLink module) {
    roster.disconnected(roster.member(module.name()));
  }

  @Override
  public void greetedAgain(Backend backend) {
    datapaths.values().forEach(datapath -> datapath.introduceAgain(backend));
  }

  @Override
  public void fromModule(ModuleLink sender, Message message) {
    Member member = memberOf(sender);
    Conversation conversation = member == null ? null : member.conversation();
    if (member != null && watchdog.heard(member, message)) {
      changeover.takeOverIfReady();
    }
    if (message.type() != MessageType.FENCE) {
      commands.take(
          sender,
          member,
          message,
          conversation == null ? null : conversation.heard(message.nxid()));
    } else if (conversation == null || !conversation.fence(message.nxid())) {
      services
          .incidents()
          .report(
              "stray_fence",
              () ->
                  sender.name() + " has no open event " + Integer.toUnsignedString(message.nxid()));
    }
  }

  /** Null for a controller. */
  private @Nullable Member memberOf(ModuleLink sender) {
    Member member = roster.find(sender.name());
    return member != null && sender.equals(member.link()) ? member : null;
  }

  @Override
  public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
    List<ModuleLink> modules =
        memberOf(sender) == null ? sender.backend().modules() : List.of(sender);
    Cast cast = roster.cast();
    return modules.stream()
        .map(ModuleLink::name)
        .anyMatch(
            name ->
                cast.calls(name)
                    && (datapath.equals(DatapathId.NONE) || cast.shows(name, datapath)));
  }

  private final class RosterChanges implements Roster.Listener {
    private final Supervision supervision;

    RosterChanges(Supervision supervision) {
      this.supervision = supervision;
    }

    @Override
    public void changed() {
      datapaths.values().forEach(Datapath::replan);
    }

    @Override
    public void clearRules(Member member) {
      for (Datapath datapath : datapaths.values()) {
        if (roster.isStranger(member)) {
          datapath.dismiss(member);
        } else {
          datapath.clear(member);
        }
      }
    }

    @Override
    public void recover(Member member, String cause) {
      supervision.failed(member.spec(), cause);
    }
  }
}
