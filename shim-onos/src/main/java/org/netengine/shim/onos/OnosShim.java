package org.netengine.shim.onos;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Names;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.openflow.controller.OpenFlowController;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ONOS component. Users configure it by the name of this class. */
@Component(immediate = true)
@SuppressWarnings("NullAway.Init") // ONOS injects the references.
public final class OnosShim {
  private static final Logger LOG = LoggerFactory.getLogger(OnosShim.class);

  @Reference OpenFlowController controller;
  @Reference ComponentConfigService configuration;

  private @Nullable OnosRelay relay;

  @Activate
  synchronized void activate(Map<String, ?> settings) {
    configuration.registerProperties(OnosShim.class);
    // ONOS would otherwise delete what it did not install itself.
    configuration.preSetProperty(
        "org.onosproject.net.flow.impl.FlowRuleManager", "allowExtraneousRules", "true");
    configuration.preSetProperty(
        "org.onosproject.store.group.impl.DistributedGroupStore", "allowExtraneousGroups", "true");
    configure(settings);
  }

  @Modified
  synchronized void configure(Map<String, ?> settings) {
    CoreAddress core;
    try {
      core = address(settings);
    } catch (IllegalArgumentException e) {
      LOG.error(
          "The new settings are ignored: {}", Names.printable(String.valueOf(e.getMessage())));
      return;
    }
    if (relay == null || !relay.core().equals(core)) {
      stop();
      LOG.info("Waiting for the engine at {}; start it with 'netengine run'", core);
      relay = new OnosRelay(controller, core);
      relay.start();
    }
  }

  @Deactivate
  synchronized void deactivate() {
    stop();
    configuration.unregisterProperties(OnosShim.class, false);
  }

  private void stop() {
    if (relay != null) {
      relay.close();
      relay = null;
    }
  }

  static CoreAddress address(Map<String, ?> settings) {
    String host = setting(settings, "host", "127.0.0.1");
    String offset = setting(settings, "portOffset", "0");
    if (!host.matches("[\\w.:%-]+")) {
      throw new IllegalArgumentException("host must be a name or an address, not '" + host + "'");
    }
    if (!offset.matches("-?\\d{1,5}")) {
      throw new IllegalArgumentException("portOffset must be a number, not '" + offset + "'");
    }
    return CoreAddress.withOffset(host, Integer.parseInt(offset));
  }

  private static String setting(Map<String, ?> settings, String key, String fallback) {
    Object value = settings.get(key);
    return value == null ? fallback : value.toString().strip();
  }
}
