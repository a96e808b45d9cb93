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
import org.netengine.cluster.JoinedCluster;
import org.netengine.cluster.backends.Exchange;
import org.netengine.cluster.backends.Guest;
import org.netengine.cluster.backends.Guests;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.proxy.Notice;
import org.netengine.netip.proxy.Switchboard;

/**
 * The switches that are connected to this engine. It claims those that have no owner, and gives up
 * those that it may not keep.
 */
public final class Holdings implements Exchange.Commands, Guests.Watcher {
  private static final Duration BETWEEN_REVIEWS = Duration.ofMillis(250);

  private final Surroundings around;
  private final JoinedCluster cluster;
  private final Map<DatapathId, Holding> holdings = new LinkedHashMap<>();
  private final Claims claims;
  private final Vacancies vacancies;

  public Holdings(Surroundings around) {
    this.around = around;
    cluster = around.cluster();
    claims = new Claims(around, holdings::get);
    vacancies = new Vacancies(around, holdings::containsKey);
  }

  /** Call this once, on the loop. */
  public void start() {
    around.guests().start(this);
    cluster.watch(this::reviewAll);
    cluster.watchLinks(this::linkChanged);
    tick();
  }

  Surroundings around() {
    return around;
  }

  Optional<Holding> of(DatapathId datapath) {
    return Optional.ofNullable(holdings.get(datapath));
  }

  List<Holding> owned() {
    return holdings.values().stream().filter(holding -> holding.tenure() != null).toList();
  }

  private void tick() {
    around.loop().schedule(BETWEEN_REVIEWS, this::tick);
    reviewAll();
  }

  private void reviewAll() {
    if (!around.residents().isServing()) {
      return;
    }
    List.copyOf(holdings.values()).forEach(this::review);
    Set<EngineId> present = Set.copyOf(cluster.engines());
    Optional<EngineId> self = cluster.self();
    Set<DatapathId> elsewhere = new HashSet<>();
    cluster
        .deeds()
        .all()
        .forEach(
            (datapath, deed) -> {
              if (self.isEmpty()) {
                return;
              }
              boolean served = deed.owner().filter(present::contains).isPresent();
              vacancies.note(datapath, deed, served);
              if (deed.isOf(self.get()) && !holdings.containsKey(datapath)) {
                claims.giveUp(datapath, self.get());
              } else if (served && !(deed.isOf(self.get()) && commands(datapath))) {
                elsewhere.add(datapath);
              }
            });
    around.residents().tenant().ownedElsewhere(elsewhere);
  }

  private void review(Holding holding) {
    Tenure tenure = holding.tenure();
    Deed deed = cluster.deeds().of(holding.id());
    if (tenure == null) {
      if (holding.isStandingBy()) {
        claims.consider(holding);
      }
    } else if (!tenure.isOpen()) {
      holding.lose("its lease has run out");
    } else if (deed.epoch() - tenure.epoch() > 0
        && !(holding.departure != null && holding.departure.isCommitted())) {
      holding.lose("it has another owner");
    }
  }

  private void linkChanged(EngineId engine, boolean up) {
    for (Holding holding : up ? List.<Holding>of() : List.copyOf(holdings.values())) {
      Optional.ofNullable(holding.departure)
          .filter(it -> it.target().equals(engine))
          .ifPresent(it -> it.fail("the connection to " + engine + " broke"));
      Optional.ofNullable(holding.arrival)
          .filter(it -> it.source().equals(engine))
          .ifPresent(Arrival::sourceLost);
    }
  }

  public void connected(SwitchLink connection) {
    Holding holding =
        new Holding(connection, around, () -> of(connection.id()).ifPresent(this::review));
    holdings.put(connection.id(), holding);
    holding.standBy();
  }

  public void disconnected(DatapathId datapath) {
    Optional.ofNullable(holdings.remove(datapath)).ifPresent(Holding::disconnected);
    cluster
        .self()
        .filter(cluster.deeds().of(datapath)::isOf)
        .ifPresent(self -> claims.giveUp(datapath, self));
  }

  /** The listener is leaving, and its switches stay up for whoever comes next. */
  public void dropAll() {
    for (Holding holding : List.copyOf(holdings.values())) {
      holding.lose("the engine stops");
      disconnected(holding.id());
    }
  }

  public void fromSwitch(DatapathId datapath, byte[] openFlow) {
    requireNonNull(holdings.get(datapath)).fromSwitch(openFlow);
  }

  @Override
  public void fromGuest(Guest guest, Message message) {
    if (Switchboard.belongsToItsEvent(message)) {
      around.guests().deliver(guest, message);
      return;
    }
    Holding holding = holdings.get(message.datapath());
    if (message.type() == MessageType.TOPOLOGY) {
      Notice.in(message)
          .filter(notice -> notice.event() == Notice.Event.COPIED)
          .ifPresent(notice -> copiesBegin(guest, notice));
    } else if (!(holding != null && holding.holds(guest, message))
        && (!guest.follows()
            || commands(message.datapath())
            || cluster.ownerOf(message.datapath()).isEmpty())) {
      // Any other is a copy that the backend made before it heard of a migration's end.
      around.guests().deliver(guest, message);
    }
  }

  private void copiesBegin(Guest guest, Notice notice) {
    of(notice.datapath())
        .map(it -> it.departure)
        .ifPresent(it -> it.copiesBegin(guest, notice.ticket()));
    of(notice.datapath())
        .map(it -> it.arrival)
        .ifPresent(it -> it.copiesBegin(guest, notice.ticket()));
  }

  @Override
  public boolean commands(DatapathId datapath) {
    Holding holding = holdings.get(datapath);
    return holding != null && holding.tenure() != null;
  }

  @Override
  public void arriving(Guest guest) {
    for (Holding holding : owned()) {
      Optional.ofNullable(holding.departure).ifPresent(it -> it.backendCame(guest));
      Optional.ofNullable(holding.tenure())
          .filter(Tenure::isOpen)
          .ifPresent(it -> guest.tell(it.ownership()));
    }
  }

  @Override
  public void leaving(Guest guest) {
    for (Holding holding : List.copyOf(holdings.values())) {
      Optional.ofNullable(holding.departure).ifPresent(it -> it.backendLeft(guest));
      Optional.ofNullable(holding.arrival).ifPresent(it -> it.backendLeft(guest));
    }
  }
}
