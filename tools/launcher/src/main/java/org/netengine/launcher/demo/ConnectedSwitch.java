package org.netengine.launcher.demo;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.netengine.emulator.Controllers;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.netengine.launcher.engine.LaunchException;

/** An emulated switch with a host on each port, and a TCP connection to each engine. */
final class ConnectedSwitch implements Closeable {
  private static final Version VERSION = Version.OF_13;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private static final Duration FOR_ONE_TRY = Duration.ofMillis(100);

  private final List<Socket> sockets = new ArrayList<>();
  private final Controllers controllers = new Controllers();
  private final List<Controllers.Connection> connections = new ArrayList<>();
  private final EmulatedSwitch datapath;
  private final List<DemoHost> receivers = new ArrayList<>();
  private boolean askedEngine;
  private byte[] inHand = {};
  private long deliveries;

  private ConnectedSwitch(int hosts) {
    datapath = new EmulatedSwitch(1, VERSION, hosts, new Cables(), System::nanoTime);
  }

  static ConnectedSwitch connect(List<InetSocketAddress> engines, int hosts) throws IOException {
    ConnectedSwitch sw = new ConnectedSwitch(hosts);
    for (InetSocketAddress engine : engines) {
      sw.connect(engine);
    }
    return sw;
  }

  private synchronized void connect(InetSocketAddress engine) throws IOException {
    Socket socket = new Socket(engine.getAddress(), engine.getPort());
    sockets.add(socket);
    socket.setTcpNoDelay(true);
    Controllers.Connection connection = controllers.connect(message -> write(socket, message));
    connections.add(connection);
    write(socket, Header.message(VERSION, Kind.HELLO, 0));
    Thread listener = new Thread(() -> listen(socket, connection), "demo-switch");
    listener.setDaemon(true);
    listener.start();
  }

  private static void write(Socket socket, byte[] message) {
    try {
      socket.getOutputStream().write(message);
    } catch (IOException expected) {
      // The thread that reads from it finds it broken too.
    }
  }

  /** The index of the engine that has the role of master, or -1. */
  synchronized int master() {
    return IntStream.range(0, connections.size())
        .filter(i -> connections.get(i).isMaster())
        .findAny()
        .orElse(-1);
  }

  /** How many copies of the packets that were sent have left, on all ports. */
  synchronized long deliveries() {
    return deliveries;
  }

  /** Whether a packet leaves promptly. */
  synchronized boolean delivers(Packet packet) throws InterruptedException {
    return handles(packet, FOR_ONE_TRY) && !receivers.isEmpty();
  }

  /** Has a packet arrive on its port, and waits until it has left or a rule drops it. */
  synchronized PacketOutcome send(Packet packet) throws InterruptedException, LaunchException {
    if (!handles(packet, PATIENCE)) {
      throw new LaunchException("the engine did not answer the switch about " + packet);
    }
    return new PacketOutcome(List.copyOf(receivers), askedEngine);
  }

  private boolean handles(Packet packet, Duration patience) throws InterruptedException {
    receivers.clear();
    inHand = packet.bytes();
    askedEngine = false;
    datapath.fromPort(packet.inPort(), packet.bytes());
    long start = System.nanoTime();
    while (askedEngine && receivers.isEmpty() && !drops(packet)) {
      long left = patience.toNanos() - (System.nanoTime() - start);
      if (left <= 0 || controllers.isEmpty()) {
        return false;
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return true;
  }

  private boolean drops(Packet packet) {
    Rule rule = datapath.pipeline().table(0).lookUp(TracedPacket.of(packet, new Trace()));
    return rule != null && rule.instructions().equals(Instructions.DROP);
  }

  private void listen(Socket socket, Controllers.Connection connection) {
    try {
      DataInputStream in = new DataInputStream(socket.getInputStream());
      while (true) {
        int start = in.readInt();
        byte[] message = ByteBuffer.allocate(start & Header.MAX_MESSAGE).putInt(start).array();
        in.readFully(message, Integer.BYTES, message.length - Integer.BYTES);
        received(connection, message);
      }
    } catch (IOException e) {
      disconnected(connection);
    }
  }

  private synchronized void received(Controllers.Connection connection, byte[] message) {
    connection.receive(message, datapath);
    notifyAll();
  }

  private synchronized void disconnected(Controllers.Connection connection) {
    connection.close();
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private final class Cables implements EmulatedSwitch.Wiring {
    @Override
    public void toController(byte[] message) {
      askedEngine |= Kind.of(message) == Kind.PACKET_IN;
      controllers.send(message);
    }

    @Override
    public void toPort(int port, byte[] frame) {
      // An earlier packet may leave late, if the modules were not ready for it.
      if (Arrays.equals(frame, inHand)) {
        receivers.add(new DemoHost(port));
        deliveries++;
      }
    }
  }
}
