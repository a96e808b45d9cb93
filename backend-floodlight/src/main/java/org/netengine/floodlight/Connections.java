package org.netengine.floodlight;

import static java.util.Map.entry;
import static java.util.Objects.requireNonNull;
import static org.netengine.floodlight.Installation.CORE;
import static org.netengine.floodlight.Installation.PROTOCOL;
import static org.netengine.floodlight.Installation.TYPES;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.netengine.floodlight.Installation.Body;
import org.netengine.netip.DatapathId;

/** Makes what Floodlight takes for its connection to a switch. */
final class Connections {
  private static final String LISTENER = CORE + "internal.IOFConnectionListener";
  private static final String BACKEND = "IOFConnectionBackend";

  private final LoxiBridge codec;
  private final CommandOrigins authors;
  private final PendingRequests requests;
  private final ReflectiveCall messageReceived;
  private final ReflectiveCall messageWritten;
  private final ReflectiveCall connectionClosed;
  private final ReflectiveCall isHandshakeComplete;
  private final ReflectiveCall datapathOf;
  private final ReflectiveCall versionOf;
  private final ReflectiveCall factoryOf;
  private final ReflectiveCall newDisconnection;
  private final Object mainChannel;
  private final Object noLatency;
  private final Function<Map<String, Body>, Object> newProxy;

  Connections(
      Installation installation,
      LoxiBridge codec,
      CommandOrigins authors,
      PendingRequests requests) {
    this.codec = codec;
    this.authors = authors;
    this.requests = requests;
    messageReceived = installation.method(LISTENER, "messageReceived", BACKEND, "OFMessage");
    messageWritten = installation.method(LISTENER, "messageWritten", BACKEND, "OFMessage");
    connectionClosed = installation.method(LISTENER, "connectionClosed", BACKEND);
    isHandshakeComplete = installation.method(LISTENER, "isSwitchHandshakeComplete", BACKEND);
    datapathOf = installation.method(TYPES + "DatapathId", "of", "long");
    versionOf = installation.method(PROTOCOL + "OFMessage", "getVersion");
    factoryOf = installation.method(PROTOCOL + "OFFactories", "getFactory", "OFVersion");
    newDisconnection = installation.constructor(CORE + "SwitchDisconnectedException", "DatapathId");
    mainChannel = installation.constant(TYPES + "OFAuxId", "MAIN");
    noLatency = installation.constant(TYPES + "U64", "ZERO");
    newProxy =
        installation.implementer(
            CORE + BACKEND, new Connection(DatapathId.NONE, noLatency, it -> {}).bodies().keySet());
  }

  /**
   * Connects a switch.
   *
   * @param hungUp hears, on any thread, that Floodlight wants to end the connection
   */
  Connection open(
      Floodlight floodlight, DatapathId datapath, byte[] features, Consumer<Connection> hungUp) {
    Object decoded = codec.decode(features);
    Connection connection = new Connection(datapath, decoded, hungUp);
    connection.proxy = newProxy.apply(connection.bodies());
    floodlight.connect(connection.proxy, decoded);
    return connection;
  }

  /** One connection. Floodlight writes to it from any thread. */
  final class Connection {
    private final DatapathId datapath;
    private final Object features;
    private final Consumer<Connection> hungUp;
    private final Instant since = Instant.now();
    private volatile @Nullable Object proxy;
    private volatile @Nullable Object listener;
    private volatile boolean connected = true;

    private Connection(DatapathId datapath, Object features, Consumer<Connection> hungUp) {
      this.datapath = datapath;
      this.features = features;
      this.hungUp = hungUp;
    }

    private Map<String, Body> bodies() {
      InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
      return Map.ofEntries(
          entry("write", arguments -> write(arguments[0])),
          entry("writeRequest", arguments -> request(arguments[0], false)),
          entry("writeStatsRequest", arguments -> request(arguments[0], true)),
          entry("cancelAllPendingRequests", action(this::failRequests)),
          entry("disconnect", action(this::hangUp)),
          entry("setListener", arguments -> listener = arguments[0]),
          entry("isConnected", arguments -> connected),
          entry("isWritable", arguments -> connected),
          entry("getConnectedSince", arguments -> Date.from(since)),
          entry("getDatapathId", arguments -> datapathOf.with(datapath.value())),
          entry("getAuxId", arguments -> mainChannel),
          entry("getOFFactory", arguments -> factoryOf.with(versionOf.on(features))),
          entry("getLocalInetAddress", arguments -> address),
          entry("getRemoteInetAddress", arguments -> address),
          entry("getLatency", arguments -> noLatency),
          entry("updateLatency", action(() -> {})),
          entry("toString", arguments -> "NetEngine connection to " + datapath));
    }

    /** Of one message it says whether it was written, and of several, which were not. */
    private Object write(Object messages) {
      if (!(messages instanceof Iterable<?> several)) {
        return send(authors.current(), codec.encode(messages));
      }
      CommandOrigin author = authors.current();
      List<Object> unwritten = new ArrayList<>();
      for (Object message : several) {
        if (!send(author, codec.encode(message))) {
          unwritten.add(message);
        }
      }
      return unwritten;
    }

    private boolean send(CommandOrigin author, byte[] command) {
      boolean sent = connected;
      if (sent) {
        author.send(datapath, command);
      }
      return sent;
    }

    private Object request(Object request, boolean wantsList) {
      byte[] bytes = codec.encode(request);
      Object future = requests.expect(datapath, bytes, wantsList);
      messageWritten.run(listener, proxy, request);
      if (!send(authors.current(), bytes)) {
        failRequests();
      }
      return future;
    }

    private void failRequests() {
      requests.failAll(
          datapath, (Throwable) newDisconnection.with(datapathOf.with(datapath.value())));
    }

    private void hangUp() {
      if (connected) {
        connected = false;
        hungUp.accept(this);
      }
    }

    /** Whether Floodlight has finished its handshake. Until then it discards events. */
    boolean isReady() {
      return (boolean) isHandshakeComplete.on(requireNonNull(listener), proxy);
    }

    void deliver(Object message) {
      messageReceived.run(listener, proxy, message);
    }

    void close() {
      connected = false;
      failRequests();
      connectionClosed.run(listener, proxy);
    }
  }

  private static Body action(Runnable action) {
    return arguments -> {
      action.run();
      return null;
    };
  }
}
