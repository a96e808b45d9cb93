package org.netengine.netip.access;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.zeromq.ZMQ;
import zmq.util.Z85;

/** What a client needs for CURVE: its own pair, and the engine's public key. */
public record ClientKey(KeyPair own, String engineKey) {
  /** The environment variable that holds the text of a key file. It wins over the other. */
  public static final String TEXT_VARIABLE = "NETENGINE_KEY";

  /** The environment variable that names a key file. */
  public static final String FILE_VARIABLE = "NETENGINE_KEY_FILE";

  /**
   * Reads a file that {@code netengine keygen} wrote.
   *
   * @throws IllegalArgumentException naming the file, if it is missing or wrong
   */
  public static ClientKey read(Path file) {
    return of(KeyText.read(file));
  }

  static Optional<ClientKey> from(Map<String, String> environment) {
    String text = environment.getOrDefault(TEXT_VARIABLE, "");
    String file = environment.getOrDefault(FILE_VARIABLE, "");
    if (!text.isEmpty()) {
      return Optional.of(of(new KeyText(TEXT_VARIABLE, text)));
    }
    return file.isEmpty() ? Optional.empty() : Optional.of(read(Path.of(file)));
  }

  private static ClientKey of(KeyText text) {
    return new ClientKey(KeyPair.of(text), text.key("engine"));
  }

  /** The content of its file, secret and all. */
  public String text() {
    return own.text() + "engine = " + engineKey + "\n";
  }

  /** Call this before the socket connects. */
  public void applyTo(ZMQ.Socket socket) {
    socket.setCurveServerKey(Z85.decode(engineKey));
    own.applyTo(socket);
  }
}
