package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.access.ClientKey;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/** A bare DEALER with a key, from one of two ZeroMQ libraries. */
interface CurveClient extends AutoCloseable {
  void send(Message message) throws IOException;

  Message receive() throws IOException, MalformedMessageException;

  @Override
  void close();

  static CurveClient jeroMq(CoreAddress core, String identity, ClientKey key) {
    ZContext context = new ZContext();
    ZMQ.Socket socket = context.createSocket(SocketType.DEALER);
    socket.setIdentity(identity.getBytes(UTF_8));
    socket.setHandshakeIvl(2000);
    socket.setReceiveTimeOut(30_000);
    key.applyTo(socket);
    socket.connect(core.toString());
    return new CurveClient() {
      @Override
      public void send(Message message) {
        socket.send(message.encode(), ZMQ.DONTWAIT);
      }

      @Override
      public Message receive() throws MalformedMessageException {
        return Message.decode(socket.recv());
      }

      @Override
      public void close() {
        context.close();
      }
    };
  }

  static CurveClient pyZmq(CoreAddress core, String identity, ClientKey key) throws IOException {
    Process python =
        new ProcessBuilder(
                "/usr/bin/python3",
                "src/test/resources/dealer.py",
                core.toString(),
                identity,
                key.own().publicKey(),
                key.own().secretKey(),
                key.engineKey())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    BufferedReader lines = python.inputReader();
    return new CurveClient() {
      @Override
      public void send(Message message) throws IOException {
        python
            .outputWriter()
            .append(HexFormat.of().formatHex(message.encode()))
            .append('\n')
            .flush();
      }

      @Override
      public Message receive() throws IOException, MalformedMessageException {
        await().atMost(Duration.ofSeconds(30)).pollDelay(Duration.ZERO).until(lines::ready);
        return Message.decode(HexFormat.of().parseHex(lines.readLine()));
      }

      @Override
      public void close() {
        python.destroyForcibly().onExit().join();
      }
    };
  }
}
