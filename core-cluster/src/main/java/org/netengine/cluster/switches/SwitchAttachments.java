package org.netengine.cluster.switches;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.SwitchLink;
import org.netengine.cluster.backends.BackendExchange;
import org.netengine.cluster.backends.ClusterBackend;
import org.netengine.cluster.backends.ClusterBackends;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.proxy.Notice;
import org.netengine.netip.proxy.Switchboard;

/**
 * The switches that are connected to this engine. It claims those that have no owner, and gives up
 * those that it may not keep.
 */
public final class SwitchAttachments implements BackendExchange.Commands, ClusterBackends.Watcher {
  private static final Duration BETWEEN_REVIEWS = Duration.ofMillis(250);

  private final SwitchServices around;
  private final JoinedCluster cluster;
  private final Map<DatapathId, SwitchAttachment> attachments = new LinkedHashMap<>();
  private final MastershipClaims claims;
  private final UnownedSwitches unowned;

  public SwitchAttachments(SwitchServices around) {
    this.around = around;
    cluster = around.cluster();
    claims = new MastershipClaims(around, attachments::get);
    unowned = new UnownedSwitches(around, attachments::containsKey);
  }

  /** Call this once, on the loop. */
  public void start() {
    around.clusterBackends().start(this);
    cluster.watch(this::reviewAll);
    cluster.watchLinks(this::linkChanged);
    tick();
  }

  SwitchServices around() {
    return around;
  }

  Optional<SwitchAttachment> of(DatapathId datapath) {
    return Optional.ofNullable(attachments.get(datapath));
  }

  List<SwitchAttachment> owned() {
    return attachments.values().stream()
        .filter(attachment -> attachment.mastershipTerm() != null)
        .toList();
  }

  private void tick() {
    around.loop().schedule(BETWEEN_REVIEWS, this::tick);
    reviewAll();
  }

  private void reviewAll() {
    if (!around.ownedListeners().isServing()) {
      return;
    }
    List.copyOf(attachments.values()).forEach(this::review);
    Set<EngineId> present = Set.copyOf(cluster.engines());
    Optional<EngineId> self = cluster.self();
    Set<DatapathId> elsewhere = new HashSet<>();
    cluster
        .masterships()
        .all()
        .forEach(
            (datapath, mastership) -> {
              if (self.isEmpty()) {
                return;
              }
              boolean served = mastership.owner().filter(present::contains).isPresent();
              unowned.note(datapath, mastership, served);
              if (mastership.isOf(self.get()) && !attachments.containsKey(datapath)) {
                claims.giveUp(datapath, self.get());
              } else if (served && !(mastership.isOf(self.get()) && commands(datapath))) {
                elsewhere.add(datapath);
              }
            });
    around.ownedListeners().tenant().ownedElsewhere(elsewhere);
  }

  private void review(SwitchAttachment attachment) {
    MastershipTerm mastershipTerm = attachment.mastershipTerm();
    MastershipRecord mastership = cluster.masterships().of(attachment.id());
    if (mastershipTerm == null) {
      if (attachment.isStandingBy()) {
        claims.consider(attachment);
      }
    } else if (!mastershipTerm.isOpen()) {
      attachment.lose("its lease has run out");
    } else if (mastership.epoch() - mastershipTerm.epoch() > 0
        && !(attachment.departure != null && attachment.departure.isCommitted())) {
      attachment.lose("it has another owner");
    }
  }

  private void linkChanged(EngineId engine, boolean up) {
    for (SwitchAttachment attachment :
        up ? List.<SwitchAttachment>of() : List.copyOf(attachments.values())) {
      Optional.ofNullable(attachment.departure)
          .filter(it -> it.target().equals(engine))
          .ifPresent(it -> it.fail("the connection to " + engine + " broke"));
      Optional.ofNullable(attachment.arrival)
          .filter(it -> it.source().equals(engine))
          .ifPresent(MigrationTarget::sourceLost);
    }
  }

  public void connected(SwitchLink connection) {
    SwitchAttachment attachment =
        new SwitchAttachment(connection, around, () -> of(connection.id()).ifPresent(this::review));
    attachments.put(connection.id(), attachment);
    attachment.standBy();
  }

  public void disconnected(DatapathId datapath) {
    Optional.ofNullable(attachments.remove(datapath)).ifPresent(SwitchAttachment::disconnected);
    cluster
        .self()
        .filter(cluster.masterships().of(datapath)::isOf)
        .ifPresent(self -> claims.giveUp(datapath, self));
  }

  /** The listener is leaving, and its switches stay up for whoever comes next. */
  public void dropAll() {
    for (SwitchAttachment attachment : List.copyOf(attachments.values())) {
      attachment.lose("the engine stops");
      disconnected(attachment.id());
    }
  }

  public void fromSwitch(DatapathId datapath, byte[] openFlow) {
    requireNonNull(attachments.get(datapath)).fromSwitch(openFlow);
  }

  @Override
  public void fromGuest(ClusterBackend clusterBackend, Message message) {
    if (Switchboard.belongsToItsEvent(message)) {
      around.clusterBackends().deliver(clusterBackend, message);
      return;
    }
    SwitchAttachment attachment = attachments.get(message.datapath());
    if (message.type() == MessageType.TOPOLOGY) {
      Notice.in(message)
          .filter(notice -> notice.event() == Notice.Event.COPIED)
          .ifPresent(notice -> copiesBegin(clusterBackend, notice));
    } else if (!(attachment != null && attachment.holds(clusterBackend, message))
        && (!clusterBackend.follows()
            || commands(message.datapath())
            || cluster.ownerOf(message.datapath()).isEmpty())) {
      // Any other is a copy that the backend made before it heard of a migration's end.
      around.clusterBackends().deliver(clusterBackend, message);
    }
  }

  private void copiesBegin(ClusterBackend clusterBackend, Notice notice) {
    of(notice.datapath())
        .map(it -> it.departure)
        .ifPresent(it -> it.copiesBegin(clusterBackend, notice.ticket()));
    of(notice.datapath())
        .map(it -> it.arrival)
        .ifPresent(it -> it.copiesBegin(clusterBackend, notice.ticket()));
  }

  @Override
  public boolean commands(DatapathId datapath) {
    SwitchAttachment attachment = attachments.get(datapath);
    return attachment != null && attachment.mastershipTerm() != null;
  }

  @Override
  public void arriving(ClusterBackend clusterBackend) {
    for (SwitchAttachment attachment : owned()) {
      Optional.ofNullable(attachment.departure).ifPresent(it -> it.backendCame(clusterBackend));
      Optional.ofNullable(attachment.mastershipTerm())
          .filter(MastershipTerm::isOpen)
          .ifPresent(it -> clusterBackend.tell(it.ownership()));
    }
  }

  @Override
  public void leaving(ClusterBackend clusterBackend) {
    for (SwitchAttachment attachment : List.copyOf(attachments.values())) {
      Optional.ofNullable(attachment.departure).ifPresent(it -> it.backendLeft(clusterBackend));
      Optional.ofNullable(attachment.arrival).ifPresent(it -> it.backendLeft(clusterBackend));
    }
  }
}
