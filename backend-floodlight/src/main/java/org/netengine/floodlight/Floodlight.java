package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.CORE;

import java.util.Map;
import java.util.Optional;

/** Floodlight's life, and the services of its core. */
final class Floodlight {
  private static final String LOADER = CORE + "module.FloodlightModuleLoader";
  private static final String PROVIDER = CORE + "IFloodlightProviderService";
  private static final String REST = "net.floodlightcontroller.restserver.IRestApiService";

  private final Installation installation;
  private final Object loader;
  private final ReflectiveCall runModules;
  private final ReflectiveCall getService;
  private final ReflectiveCall getListeners;
  private final ReflectiveCall addListener;
  private final ReflectiveCall removeListener;
  private final ReflectiveCall connectionOpened;
  private final Object context;
  private final Object provider;
  private final Object switchManager;

  /** Loads and starts the modules. */
  Floodlight(Installation installation, Configuration configuration) {
    this.installation = installation;
    ReflectiveCall load =
        installation.method(LOADER, "loadModulesFromList", "Collection", "Properties");
    runModules = installation.method(LOADER, "runModules");
    getService =
        installation.method(CORE + "module.IFloodlightModuleContext", "getServiceImpl", "Class");
    getListeners = installation.method(PROVIDER, "getListeners");
    addListener =
        installation.method(PROVIDER, "addOFMessageListener", "OFType", "IOFMessageListener");
    removeListener =
        installation.method(PROVIDER, "removeOFMessageListener", "OFType", "IOFMessageListener");
    connectionOpened =
        installation.method(
            CORE + "internal.OFSwitchManager",
            "connectionOpened",
            "IOFConnectionBackend",
            "OFFeaturesReply");

    // Floodlight's own main class does the same.
    System.setProperty(
        "org.restlet.engine.loggerFacadeClass", "org.restlet.ext.slf4j.Slf4jLoggerFacade");
    loader = installation.constructor(LOADER).with();
    context = load.on(loader, configuration.modules(), configuration.settings());
    provider = requireService(PROVIDER);
    switchManager = requireService(CORE + "internal.IOFSwitchService");
    service(REST).ifPresent(installation.method(REST, "run")::run);
  }

  private Optional<Object> service(String type) {
    return Optional.ofNullable(getService.run(context, installation.type(type)));
  }

  private Object requireService(String type) {
    return service(type)
        .orElseThrow(
            () ->
                new FloodlightException(
                    "no module provides %s; add %sinternal.FloodlightProvider to floodlight.modules"
                        .formatted(type, CORE)));
  }

  /** Runs Floodlight's main loop, which never ends. */
  void run() {
    runModules.run(loader);
  }

  /** The list of message listeners for each OFType. */
  Map<?, ?> listeners() {
    // Floodlight changes them under this lock.
    synchronized (provider) {
      return (Map<?, ?>) getListeners.on(provider);
    }
  }

  void replaceListener(Object type, Object listener, Object replacement) {
    removeListener.run(provider, type, listener);
    addListener.run(provider, type, replacement);
  }

  /** Has Floodlight begin its handshake with a switch. */
  void connect(Object connection, Object features) {
    connectionOpened.run(switchManager, connection, features);
  }
}
