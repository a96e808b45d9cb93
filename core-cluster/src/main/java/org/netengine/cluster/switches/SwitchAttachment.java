package org.netengine.cluster.switches;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.SwitchLink;
import org.netengine.cluster.backends.ClusterBackend;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.proxy.Notice;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This engine's connection to one switch, which it owns or stands by for. */
final class SwitchAttachment {
  private static final Logger LOG = LoggerFactory.getLogger(SwitchAttachment.class);

  final SwitchLink connection;
  final SwitchRequests switchRequests;

  @Nullable MigrationSource departure;
  @Nullable MigrationTarget arrival;

  /** Events since the balancer last looked. */
  long events;

  private final SwitchServices around;
  private final Runnable changed;
  private @Nullable MastershipTerm mastershipTerm;

  /**
   * Empty until the switch has said which generation id it has seen, and while a role is asked for.
   */
  private OptionalLong generation = OptionalLong.empty();

  private int roleRequests;
  private boolean hasRoles;

  /** {@code changed} runs when the holding may need another look. */
  SwitchAttachment(SwitchLink connection, SwitchServices around, Runnable changed) {
    this.connection = connection;
    this.around = around;
    this.changed = changed;
    switchRequests = new SwitchRequests(connection);
  }

  DatapathId id() {
    return connection.id();
  }

  @Nullable MastershipTerm mastershipTerm() {
    return mastershipTerm;
  }

  /** Whether it is a slave with no migration under way. */
  boolean isStandingBy() {
    return generation.isPresent() && mastershipTerm == null && arrival == null;
  }

  /** Whether the switch itself refuses an earlier owner. */
  boolean hasRoles() {
    return hasRoles;
  }

  /** An epoch that both ZooKeeper and the switch take for a new one. Generation ids wrap around. */
  long epochAfter(MastershipRecord mastership) {
    long seen = generation.orElse(0);
    return (seen - mastership.epoch() > 0 ? seen : mastership.epoch()) + 1;
  }

  /** Takes the role of slave, under the generation id that the switch has. */
  void standBy() {
    ask(
        RoleMessages.query(connection.version()),
        answers -> {
          long seen = RoleMessages.generationIn(answers).orElse(0);
          ask(
              RoleMessages.slave(connection.version(), seen),
              result -> {
                if (RoleMessages.isStale(result)) {
                  standBy();
                } else {
                  hasRoles = RoleMessages.isGranted(result);
                  generation = OptionalLong.of(seen);
                  changed.run();
                }
              });
        });
  }

  /** Only the answer to the latest request counts. */
  private void ask(List<byte[]> messages, Consumer<List<byte[]>> then) {
    int request = ++roleRequests;
    generation = OptionalLong.empty();
    switchRequests.exchange(
        messages,
        answers -> {
          if (request == roleRequests) {
            then.accept(answers);
          }
        });
  }

  /**
   * Takes a switch that had no owner. The modules meet it anew, as they may have missed something.
   */
  void claim(EngineId self, long epoch) {
    switchRequests.askForFeatures();
    ask(
        RoleMessages.master(connection.version(), epoch),
        answers -> {
          if (RoleMessages.isStale(answers) || !around.cluster().membership().holds(self)) {
            standBy();
            return;
          }
          if (!RoleMessages.isGranted(answers)) {
            around
                .incidents()
                .report(
                    "no_roles",
                    () ->
                        "switch "
                            + id()
                            + " has no roles, so only leases keep a second engine from commanding it");
          }
          around
              .clusterBackends()
              .following()
              .forEach(
                  clusterBackend ->
                      clusterBackend.tell(new Notice(Notice.Event.OWNED, id(), epoch, 0)));
          begin(self, epoch, around.ownedListeners().listener()::switchConnected);
        });
  }

  /**
   * Takes over from another engine.
   *
   * @param commands sends those that have waited. They need not wait for the role, which comes
   *     first
   * @param confirmed runs when the switch has granted that
   */
  void inherit(EngineId self, long epoch, byte[] state, Runnable commands, Runnable confirmed) {
    ask(
        RoleMessages.master(connection.version(), epoch),
        answers -> {
          if (RoleMessages.isStale(answers)) {
            lose("the switch knows a later epoch");
          } else {
            confirmed.run();
          }
        });
    begin(
        self,
        epoch,
        link -> {
          around.ownedListeners().tenant().takeOver(link, state);
          commands.run();
        });
  }

  private void begin(EngineId self, long epoch, Consumer<SwitchLink> connect) {

    mastershipTerm =
        new MastershipTerm(
            connection, switchRequests.features(), around.cluster().membership(), self, epoch);
    around.logs().own(id(), epoch);
    around.ownedListeners().add(mastershipTerm, connect);
    around
        .cluster()
        .inbox()
        .execute(() -> LOG.info("This engine owns switch {}, in epoch {}", id(), epoch));
  }

  /** Ends the term of mastership, and has the task tell the listener. */
  void end(Consumer<SwitchLink> disconnect) {
    MastershipTerm ended = mastershipTerm;
    if (ended != null) {
      mastershipTerm = null;
      around.logs().disown(id());
      try {
        around.ownedListeners().remove(ended, disconnect);
      } finally {
        ended.close();
      }
    }
  }

  /** Stops commanding at once, as another engine may be about to. */
  void lose(String cause) {
    if (mastershipTerm != null) {
      LOG.warn("This engine gives up switch {}: {}", id(), cause);
      mastershipTerm.close();
      end(around.ownedListeners().tenant()::abandon);
    }
    stopMigrations(cause);
    standBy();
  }

  void disconnected() {
    roleRequests++;
    generation = OptionalLong.empty();
    Optional.ofNullable(mastershipTerm).ifPresent(MastershipTerm::close);
    end(around.ownedListeners().listener()::switchDisconnected);
    stopMigrations("the switch has disconnected");
  }

  private void stopMigrations(String cause) {
    Optional.ofNullable(departure).ifPresent(it -> it.fail(cause));
    Optional.ofNullable(arrival).ifPresent(it -> it.refuse(cause));
  }

  void fromSwitch(byte[] message) {
    switch (Kind.of(message)) {
      case PACKET_IN, PORT_STATUS, FLOW_REMOVED -> event(message);
      case ECHO_REQUEST ->
          connection.send(
              Header.message(
                  connection.version(),
                  Kind.ECHO_REPLY,
                  Header.xid(message),
                  Header.body(message)));
      case ROLE_STATUS -> {}
      default -> {
        if (!switchRequests.takes(message)) {
          deliver(message);
        }
      }
    }
  }

  private void event(byte[] message) {
    OptionalInt marker = MarkerRule.ticketIn(message);
    if (marker.isPresent()) {
      Optional.ofNullable(departure).ifPresent(it -> it.marked(marker.getAsInt()));
      Optional.ofNullable(arrival).ifPresent(it -> it.marked(marker.getAsInt()));
    } else if (!(departure != null && departure.holdsEvent(message))
        && !(arrival != null && arrival.holdsEvent(message))) {
      events++;
      deliver(message);
    }
  }

  void deliver(byte[] message) {
    if (mastershipTerm != null) {
      around.ownedListeners().deliver(mastershipTerm, message);
    }
  }

  /** Returns whether a migration keeps a backend's command from the listener. */
  boolean holds(ClusterBackend clusterBackend, Message command) {
    return (departure != null && departure.holdsCommand(clusterBackend, command))
        || (arrival != null && arrival.holdsCommand(clusterBackend, command));
  }
}
