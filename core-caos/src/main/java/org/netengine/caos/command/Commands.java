package org.netengine.caos.command;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleLink;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.link.Ports;
import org.netengine.caos.module.FencedEvent;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.packetin.PacketEvent;
import org.netengine.caos.replica.Replication;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.vswitch.ConnectionSettings;
import org.netengine.caos.vswitch.Meter;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.table.Rule;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.projectfloodlight.openflow.protocol.OFPortReason;

/** Carries out one OpenFlow message from a module or its controller. */
public final class Commands {
  private final ModuleRegistry registry;
  private final Function<DatapathId, @Nullable Datapath> datapaths;
  private final Predicate<DatapathId> ownedElsewhere;
  private final Replication replication;
  private final Incidents incidents;

  public Commands(
      ModuleRegistry registry,
      Function<DatapathId, @Nullable Datapath> datapaths,
      Predicate<DatapathId> ownedElsewhere,
      Replication replication,
      Incidents incidents) {
    this.ownedElsewhere = ownedElsewhere;
    this.replication = replication;
    this.registry = registry;
    this.datapaths = datapaths;
    this.incidents = incidents;
  }

  /**
   * Carries out a message.
   *
   * @param member null if the sender is a controller
   * @param event the open event that the message belongs to
   */
  public void take(
      ModuleLink sender,
      @Nullable ModuleState member,
      Message message,
      @Nullable FencedEvent event) {
    byte[] command = message.payload();
    Kind kind = Kind.of(command);
    if (kind == Kind.HELLO || kind == Kind.ERROR) {
      return;
    }
    Datapath datapath = datapaths.apply(message.datapath());
    if (kind == Kind.PACKET_OUT
        && (datapath == null || !datapath.channel().isConnected())
        && ownedElsewhere.test(message.datapath())) {
      PacketOuts.passToOwner(sender, member, message, event);
      return;
    }
    List<ModuleTables> tables = datapath == null ? List.of() : tablesOf(sender, member, datapath);
    if (datapath == null || tables.isEmpty()) {
      incidents.report(
          "unknown_switch",
          () ->
              sender.name()
                  + " sent a "
                  + kind
                  + " to "
                  + message.datapath()
                  + ", which is none of its switches");
      sender.send(0, message.datapath(), ErrorCode.NOT_PERMITTED.answering(command));
      return;
    }
    Caller caller = new Caller(sender, datapath, tables);
    boolean done = caller.attempt(command, () -> dispatch(caller, message, event));
    if (!done
        && (kind == Kind.FLOW_MOD || kind == Kind.PACKET_OUT)
        && event instanceof PacketEvent packet) {
      packet.noteRefusal();
    }
    datapath.target().settle();
  }

  private List<ModuleTables> tablesOf(
      ModuleLink sender, @Nullable ModuleState member, Datapath datapath) {
    DatapathId id = datapath.channel().id();
    if (member != null) {
      return registry.activeSpec().shows(member.name(), id)
          ? List.of(datapath.tables(member))
          : List.of();
    }
    List<ModuleLink> modules = sender.backend().modules();
    if (modules.isEmpty()) {
      return List.of(datapath.scratchTables(new ModuleState(sender.name())));
    }
    return modules.stream()
        .filter(link -> registry.activeSpec().shows(link.name(), id))
        .map(link -> datapath.tables(registry.member(link.name())))
        .toList();
  }

  private void dispatch(Caller caller, Message message, @Nullable FencedEvent event) {
    byte[] command = message.payload();
    ConnectionSettings settings = caller.first().settings();
    switch (Kind.of(command)) {
      case FLOW_MOD, GROUP_MOD, METER_MOD -> changeTables(asMaster(caller), command, event == null);
      case PACKET_OUT -> PacketOuts.take(asMaster(caller), message, event);
      case BARRIER_REQUEST ->
          caller
              .datapath()
              .transactions()
              .afterOutputOf(
                  caller.first().member(),
                  () -> caller.attempt(command, () -> caller.forward(command)));
      case MULTIPART_REQUEST -> Statistics.answer(caller, command);
      case ECHO_REQUEST, QUEUE_GET_CONFIG_REQUEST -> caller.forward(command);
      case FEATURES_REQUEST ->
          caller.reply(caller.datapath().features(Header.version(command), Header.xid(command)));
      case GET_CONFIG_REQUEST -> caller.reply(settings.configReply(command));
      case GET_ASYNC_REQUEST -> caller.reply(settings.asyncReply(command));
      case SET_CONFIG -> setConfig(caller, command);
      case SET_ASYNC, ROLE_REQUEST -> changeListening(caller, command);
      case PORT_MOD -> changePort(asMaster(caller), command);
      default -> sendOpaque(caller, command);
    }
  }

  private static Caller asMaster(Caller caller) {
    if (caller.first().settings().isSlave()) {
      throw ErrorCode.IS_SLAVE.because("it has taken the role of slave");
    }
    return caller;
  }

  private void changeTables(Caller caller, byte[] command, boolean unasked) {
    for (ModuleTables tables : caller.tables()) {
      DirectTarget direct = caller.datapath().ownedBy(tables);
      if (registry.isRetired(tables.member())) {
        tables.handshake().revoke();
        if (caller.tables().size() == 1) {
          throw ErrorCode.NOT_PERMITTED.because(
              "it has been replaced, and its rules stay as it left them");
        }
        continue;
      }
      if (direct != null) {
        requireSwitchVersion(caller, command);
      }
      replication.approve(tables, command);
      Rule added =
          direct == null
              ? compose(caller, tables, command)
              : direct.change(command, caller.answersTo(command));
      if (unasked && tables.noteUnasked(added)) {
        caller.datapath().flat().compile();
      }
    }
  }

  /** Changes tables that the switch does not hold. Only a meter goes there, and may be refused. */
  private static @Nullable Rule compose(Caller caller, ModuleTables tables, byte[] command) {
    if (Kind.of(command) != Kind.METER_MOD) {
      return tables.apply(command, caller.datapath().ports());
    }
    Runnable undo = tables.undoLog().apply(command).undo();
    if (undo != null) {
      tables
          .meters()
          .install(
              Meter.idIn(command),
              error -> {
                undo.run();
                Translator.answer(error, command).forEach(caller::reply);
              });
    }
    return null;
  }

  private static void requireSwitchVersion(Caller caller, byte[] command) {
    if (Header.version(command) != caller.channel().version()) {
      throw ErrorCode.BAD_VERSION.because(
          "it agreed to speak OpenFlow " + caller.channel().version());
    }
  }

  private static void setConfig(Caller caller, byte[] command) {
    int fragmentHandling = Reader.body(command).u16() & 3;
    if (caller.direct() != null) {
      caller.channel().command(command, caller.answersTo(command));
    } else if (fragmentHandling != 0) {
      throw ErrorCode.BAD_CONFIG_FLAGS.because(
          "special handling of IP fragments cannot be composed");
    }
    caller.tables().forEach(tables -> tables.settings().setConfig(command));
  }

  private static void changeListening(Caller caller, byte[] command) {
    int before = caller.first().settings().packetInMask();
    if (Kind.of(command) == Kind.ROLE_REQUEST) {
      caller.reply(
          caller.tables().stream().map(it -> it.settings().requestRole(command)).toList().get(0));
    } else {
      caller.tables().forEach(tables -> tables.settings().setAsync(command));
    }
    caller.datapath().target().followSettings();
    if (caller.called() != null && before != caller.first().settings().packetInMask()) {
      caller.datapath().reconsider();
    }
  }

  /** Ports are real, so every module sees what one of them does to a port. */
  private static void changePort(Caller caller, byte[] command) {
    if (caller.called() == null) {
      throw ErrorCode.NOT_PERMITTED.because("a module that is not called cannot change a port");
    }
    for (byte[] part : Translator.translate(command, caller.channel().version())) {
      caller.channel().command(part, caller.answersTo(command));
    }
    // A switch tells every connection but the sender's, and the core's is the sender's.
    Ports ports = caller.datapath().ports();
    ports.refresh(
        port -> {
          byte[] status = ports.status(port, OFPortReason.MODIFY);
          caller.datapath().allTables().stream()
              .filter(tables -> !caller.tables().contains(tables))
              .forEach(tables -> tables.deliverPortStatus(status));
        },
        () -> {});
  }

  private void sendOpaque(Caller caller, byte[] command) {
    DirectTarget direct = caller.direct();
    Kind kind = Kind.of(command);
    if (direct == null) {
      ErrorCode code = kind == Kind.EXPERIMENTER ? ErrorCode.BAD_EXPERIMENTER : ErrorCode.BAD_TYPE;
      throw code.because("it cannot be composed");
    }
    requireSwitchVersion(caller, command);
    replication.approveOpaque(caller.first(), command);
    direct.sendOpaque(command, caller.answersTo(command));
  }
}
