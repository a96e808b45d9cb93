package org.netengine.testing;

import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;

/** A connection to a bridge's management socket, which carries whole OpenFlow messages. */
public final class OpenFlowSocket implements Closeable {
  private final SocketChannel socket;
  private final DataInputStream in;

  public OpenFlowSocket(Bridge bridge) throws IOException {
    socket = SocketChannel.open(UnixDomainSocketAddress.of(bridge.managementSocket()));
    in = new DataInputStream(Channels.newInputStream(socket));
  }

  public void send(byte[] message) throws IOException {
    socket.write(ByteBuffer.wrap(message));
  }

  public byte[] read() throws IOException {
    return read(in);
  }

  static byte[] read(DataInputStream in) throws IOException {
    int start = in.readInt();
    int length = start & 0xFFFF;
    return ByteBuffer.allocate(length)
        .putInt(start)
        .put(in.readNBytes(length - Integer.BYTES))
        .array();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
