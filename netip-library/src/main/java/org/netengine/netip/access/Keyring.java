package org.netengine.netip.access;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.ZMQ;

/** The keys of a {@link KeyFolder}, and those issued in this run. */
public final class Keyring implements Access {
  private static final Logger LOG = LoggerFactory.getLogger(Keyring.class);

  private final KeyFolder folder;
  private final KeyPair engine;
  private final Map<String, Permit> issued = new ConcurrentHashMap<>();
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  /** Refuses a folder with a wrong file. */
  public Keyring(KeyFolder folder) {
    this.folder = folder;
    engine = folder.engine();
    folder.permits(
        problem -> {
          throw problem;
        });
  }

  /**
   * The access that the engine's settings ask for.
   *
   * @throws IllegalArgumentException if the keys are wrong, or the host needs some
   */
  public static Access configured(String host, String keyFolder, boolean allowInsecure) {
    if (!keyFolder.isBlank()) {
      return new Keyring(new KeyFolder(Path.of(keyFolder)));
    }
    Exposure.checkWithoutCurve(host, allowInsecure);
    return OPEN;
  }

  @Override
  public Pass issue(Permit.Role role, Set<String> modules) {
    KeyPair pair = KeyPair.generate();
    String key = pair.publicKey();
    issued.put(key, new Permit("issued by the engine", key, role, modules));
    return new Pass(Optional.of(new ClientKey(pair, engine.publicKey())), () -> issued.remove(key));
  }

  @Override
  public Optional<Guard> guard(
      ZMQ.Context context, ZMQ.Socket socket, Set<Permit.Role> roles, Guard.Refusals refusals) {
    Guard guard = new Guard(this, roles, refusals);
    guard.start(context);
    socket.setCurveServer(true);
    engine.applyTo(socket);
    return Optional.of(guard);
  }

  /** Reads the folder anew, so that adding or removing a key needs no restart. */
  Map<String, Permit> permits() {
    Map<String, Permit> permits = folder.permits(this::logOnce);
    permits.putAll(issued);
    return permits;
  }

  private void logOnce(IllegalArgumentException problem) {
    if (logged.add(String.valueOf(problem.getMessage()))) {
      LOG.warn("A key is not allowed: {}", problem.getMessage());
    }
  }
}
