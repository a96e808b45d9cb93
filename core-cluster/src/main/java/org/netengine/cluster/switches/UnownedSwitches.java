package org.netengine.cluster.switches;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.netengine.cluster.backends.ClusterBackend;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.proxy.Notice;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees to the switches that no engine has: it dials those that listen, and in the end tells the
 * modules that they are gone.
 */
final class UnownedSwitches {
  private static final Logger LOG = LoggerFactory.getLogger(UnownedSwitches.class);
  private static final long BEFORE_DOWN = Duration.ofSeconds(3).toNanos();
  private static final long BETWEEN_DIALS = Duration.ofSeconds(5).toNanos();

  private static final class Vacancy {
    long downAt;
    long nextDial;
  }

  private final SwitchServices around;
  private final Predicate<DatapathId> connected;
  private final Map<DatapathId, Vacancy> unowned = new HashMap<>();

  UnownedSwitches(SwitchServices around, Predicate<DatapathId> connected) {
    this.around = around;
    this.connected = connected;
  }

  void note(DatapathId datapath, MastershipRecord mastership, boolean served) {
    if (served) {
      unowned.remove(datapath);
      return;
    }
    long now = around.loop().now();
    Vacancy vacancy = unowned.get(datapath);
    if (vacancy == null) {
      vacancy = new Vacancy();
      // An owner that gave the switch up has told the modules itself.
      vacancy.downAt = mastership.owner().isPresent() ? now + BEFORE_DOWN : Long.MAX_VALUE;
      unowned.put(datapath, vacancy);
    }
    if (vacancy.downAt <= now) {
      vacancy.downAt = Long.MAX_VALUE;
      for (ClusterBackend clusterBackend : around.clusterBackends().following()) {
        clusterBackend.tell(new Notice(Notice.Event.OWNED, datapath, mastership.epoch(), 0));
        clusterBackend.tellDown(datapath);
      }
    }
    if (vacancy.nextDial <= now
        && !connected.test(datapath)
        && mastership.listeningPort().isPresent()) {
      vacancy.nextDial = now + BETWEEN_DIALS;
      CoreAddress port = CoreAddress.parse(mastership.listeningPort().get());
      around
          .cluster()
          .inbox()
          .when(
              around.dialer().dial(port.host(), port.port()),
              reached -> {},
              failure ->
                  LOG.debug(
                      "Switch {} does not answer at {}", datapath, port.hostAndPort(), failure));
    }
  }
}
