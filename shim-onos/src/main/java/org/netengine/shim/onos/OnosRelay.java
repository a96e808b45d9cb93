package org.netengine.shim.onos;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.RoleState;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lends the core the switches of which this ONOS instance is the master. */
final class OnosRelay implements ShimListener, OpenFlowMessageListener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OnosRelay.class);

  /** No listener of ONOS hears of every change of role, so the switches are polled. */
  private static final long SURVEY_MILLIS = 100;

  private final OpenFlowController controller;
  private final CoreAddress core;
  private final ShimClient client;
  private final Map<Long, SharedSwitch> lent = new ConcurrentHashMap<>();
  private final AtomicBoolean coreIsNew = new AtomicBoolean();
  private final ScheduledExecutorService surveyor =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "netengine-switches"));

  private Map<Long, OpenFlowSwitch> mastered = Map.of();

  OnosRelay(OpenFlowController controller, CoreAddress core) {
    this.controller = controller;
    this.core = core;
    List<Protocol> versions =
        Stream.of(Version.values()).map(version -> Protocol.openFlow(version.wire())).toList();
    // Each instance of an ONOS cluster is a shim of its own.
    client =
        new ShimClient(
            core, "onos-" + UUID.randomUUID().toString().substring(0, 8), versions, this);
  }

  CoreAddress core() {
    return core;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It repeats until the relay closes.
  void start() {
    controller.addMessageListener(this);
    client.start();
    surveyor.scheduleWithFixedDelay(this::survey, 0, SURVEY_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void survey() {
    try {
      if (coreIsNew.getAndSet(false)) {
        lent.clear();
        mastered = Map.of();
      }
      Map<Long, OpenFlowSwitch> now = new HashMap<>();
      for (OpenFlowSwitch device : controller.getSwitches()) {
        if (device.getRole() == RoleState.MASTER) {
          now.put(device.getId(), device);
        }
      }
      Map<Long, OpenFlowSwitch> before = mastered;
      mastered = now;
      // A switch that has reconnected is another object.
      missingFrom(now, before).forEach(this::takeBack);
      missingFrom(before, now).forEach(this::lend);
    } catch (RuntimeException e) {
      LOG.error("Cannot list the switches of ONOS", e);
    }
  }

  private static Stream<OpenFlowSwitch> missingFrom(
      Map<Long, OpenFlowSwitch> known, Map<Long, OpenFlowSwitch> candidates) {
    return candidates.values().stream().filter(device -> !device.equals(known.get(device.getId())));
  }

  private void lend(OpenFlowSwitch device) {
    DatapathId id = new DatapathId(device.getId());
    int wireVersion = device.factory().getVersion().getWireVersion();
    Version version = Version.ofWire(wireVersion);
    if (version == null) {
      LOG.warn(
          "The engine cannot use switch {}, which speaks {}; limit it to OpenFlow 1.0, 1.3 or 1.4",
          id,
          Protocol.openFlow(wireVersion));
      return;
    }
    SharedSwitch loan = new SharedSwitch(device, message -> client.send(id, message));
    lent.put(id.value(), loan);
    loan.introduce(version);
  }

  private void takeBack(OpenFlowSwitch device) {
    if (lent.remove(device.getId()) != null) {
      client.switchDown(new DatapathId(device.getId()));
    }
  }

  @Override
  public void attached() {
    coreIsNew.set(true);
  }

  @Override
  public void toSwitch(Message message) {
    SharedSwitch loan = lent.get(message.datapath().value());
    if (loan != null
        && message.type() == MessageType.OPENFLOW
        && Header.isWellFormed(message.payload())) {
      loan.fromCore(message.payload());
    }
  }

  @Override
  public void handleIncomingMessage(Dpid dpid, OFMessage message) {
    SharedSwitch loan = lent.get(dpid.value());
    if (loan != null && client.isAttached()) {
      loan.fromSwitch(message);
    }
  }

  @Override
  public void handleOutgoingMessage(Dpid dpid, List<OFMessage> messages) {
    SharedSwitch loan = lent.get(dpid.value());
    if (loan != null) {
      messages.forEach(loan::noteSent);
    }
  }

  @Override
  public void close() {
    controller.removeMessageListener(this);
    surveyor.shutdown();
    client.close();
  }
}
