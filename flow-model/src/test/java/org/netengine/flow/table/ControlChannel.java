package org.netengine.flow.table;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Version;
import org.netengine.testing.Bridge;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;

/** An OpenFlow connection to a bridge's management socket. */
final class ControlChannel implements AutoCloseable {
  private final Version version;
  private final SocketChannel socket;
  private final DataInputStream in;

  ControlChannel(Bridge bridge, Version version) throws IOException {
    this.version = version;
    socket = SocketChannel.open(UnixDomainSocketAddress.of(bridge.managementSocket()));
    in = new DataInputStream(Channels.newInputStream(socket));
    send(Header.message(version, Kind.HELLO, 0));
  }

  void send(byte[] message) throws IOException {
    socket.write(ByteBuffer.wrap(message));
  }

  /** Waits until the switch has done all that was sent, and gives the errors that it answered. */
  List<OFErrorMsg> barrier() throws IOException {
    send(Header.message(version, Kind.BARRIER_REQUEST, 0));
    List<OFErrorMsg> errors = new ArrayList<>();
    for (byte[] message = read(); Kind.of(message) != Kind.BARRIER_REPLY; message = read()) {
      if (Kind.of(message) == Kind.ERROR) {
        errors.add(Loxi.decode(message, OFErrorMsg.class));
      }
    }
    return errors;
  }

  private byte[] read() throws IOException {
    int start = in.readInt();
    int length = start & Header.MAX_MESSAGE;
    return ByteBuffer.allocate(length).putInt(start).put(in.readNBytes(length - 4)).array();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
