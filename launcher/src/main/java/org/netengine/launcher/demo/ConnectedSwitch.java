package org.netengine.launcher.demo;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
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

/** An emulated switch with a host on each port, and a TCP connection to the engine. */
final class ConnectedSwitch implements Closeable {
  private static final Version VERSION = Version.OF_13;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Socket socket = new Socket();
  private final EmulatedSwitch datapath;
  private final List<Host> receivers = new ArrayList<>();
  private boolean askedEngine;
  private boolean connected = true;

  private ConnectedSwitch(int hosts) {
    datapath = new EmulatedSwitch(1, VERSION, hosts, new Cables(), System::nanoTime);
  }

  static ConnectedSwitch connect(InetSocketAddress engine, int hosts) throws IOException {
    ConnectedSwitch sw = new ConnectedSwitch(hosts);
    sw.socket.connect(engine);
    sw.socket.setTcpNoDelay(true);
    sw.socket.getOutputStream().write(Header.message(VERSION, Kind.HELLO, 0));
    Thread listener = new Thread(sw::listen, "demo-switch");
    listener.setDaemon(true);
    listener.start();
    return sw;
  }

  /** Has a packet arrive on its port, and waits until it has left or a rule drops it. */
  synchronized Fate send(Packet packet) throws InterruptedException, LaunchException {
    receivers.clear();
    askedEngine = false;
    datapath.fromPort(packet.inPort(), packet.bytes());
    long start = System.nanoTime();
    while (askedEngine && receivers.isEmpty() && !drops(packet)) {
      long left = PATIENCE.toNanos() - (System.nanoTime() - start);
      if (left <= 0 || !connected) {
        throw new LaunchException("the engine did not answer the switch about " + packet);
      }
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return new Fate(List.copyOf(receivers), askedEngine);
  }

  private boolean drops(Packet packet) {
    Rule rule = datapath.pipeline().table(0).lookUp(TracedPacket.of(packet, new Trace()));
    return rule != null && rule.instructions().equals(Instructions.DROP);
  }

  private void listen() {
    try {
      DataInputStream in = new DataInputStream(socket.getInputStream());
      while (true) {
        int start = in.readInt();
        byte[] message = ByteBuffer.allocate(start & Header.MAX_MESSAGE).putInt(start).array();
        in.readFully(message, Integer.BYTES, message.length - Integer.BYTES);
        received(message);
      }
    } catch (IOException e) {
      disconnected();
    }
  }

  private synchronized void received(byte[] message) {
    datapath.fromController(message);
    notifyAll();
  }

  private synchronized void disconnected() {
    connected = false;
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private final class Cables implements EmulatedSwitch.Wiring {
    @Override
    public void toController(byte[] message) {
      askedEngine |= Kind.of(message) == Kind.PACKET_IN;
      try {
        socket.getOutputStream().write(message);
      } catch (IOException e) {
        disconnected();
      }
    }

    @Override
    public void toPort(int port, byte[] frame) {
      receivers.add(new Host(port));
    }
  }
}
