package org.netengine.netip.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;
import zmq.Msg;
import zmq.ZError;
import zmq.io.Metadata;
import zmq.util.Z85;

/**
 * Answers ZeroMQ's question whether a key may connect (ZAP, RFC 27), and tells who sent a frame.
 *
 * <p>It gives each connection a random routing id in place of the identity that the client chose.
 * So no client can receive what a ROUTER sends to another, whatever it calls itself.
 */
public final class Guard {
  /** Counts what is refused. It is called on the guard's thread. */
  public interface Refusals {
    void report(String kind, Supplier<String> detail);
  }

  /**
   * The client on one connection.
   *
   * @param identity the ZeroMQ identity that it chose, which may be empty
   */
  public record Caller(Permit permit, String identity) {}

  public static final String UNKNOWN_KEY = "unknown_key";
  public static final String WRONG_ROLE = "wrong_role";

  private static final int REQUEST_ID = 1;
  private static final int ADDRESS = 3;
  private static final int CLIENT_KEY = 6;

  /** JeroMQ lets the client's identity win over that in an answer which is there at once. */
  private static final Duration BEFORE_ANSWER = Duration.ofMillis(5);

  private final Keyring keyring;
  private final Set<Permit.Role> roles;
  private final Refusals refusals;

  /** JeroMQ lets a client overwrite its own user id, so ours start with what no client knows. */
  private final String seal = UUID.randomUUID().toString();

  /** By public key, as of the latest handshake. */
  private volatile Map<String, Permit> allowed = Map.of();

  Guard(Keyring keyring, Set<Permit.Role> roles, Refusals refusals) {
    this.keyring = keyring;
    this.roles = Set.copyOf(roles);
    this.refusals = refusals;
  }

  /** Who sent this frame, which came through the guarded socket. Nothing if that is not proven. */
  public Optional<Caller> caller(Msg frame) {
    Metadata metadata = frame.getMetadata();
    String user = metadata == null ? null : metadata.get(Metadata.USER_ID);
    if (metadata == null || user == null || !user.startsWith(seal)) {
      return Optional.empty();
    }
    String identity = Objects.requireNonNullElse(metadata.get(Metadata.IDENTITY), "");
    return Optional.ofNullable(allowed.get(user.substring(seal.length())))
        .filter(permit -> roles.contains(permit.role()))
        .map(permit -> new Caller(permit, identity));
  }

  /** Whether the key was still allowed when the last client connected. */
  public boolean isInForce(Permit permit) {
    return allowed.containsKey(permit.publicKey());
  }

  void start(ZMQ.Context context) {
    ZMQ.Socket questions = context.socket(SocketType.REP);
    questions.setLinger(0);
    questions.bind("inproc://zeromq.zap.01");
    Thread thread = new Thread(() -> serve(questions), "netengine-guard");
    thread.setDaemon(true);
    thread.start();
  }

  private void serve(ZMQ.Socket questions) {
    try (questions) {
      while (true) {
        List<byte[]> request = new ArrayList<>();
        do {
          request.add(questions.recv());
        } while (questions.hasReceiveMore());
        answer(request, questions);
      }
    } catch (ZMQException e) {
      if (e.getErrorCode() != ZError.ETERM) {
        throw e;
      }
    }
  }

  private void answer(List<byte[]> request, ZMQ.Socket questions) {
    byte[] rawKey = request.get(CLIENT_KEY);
    String key = Z85.encode(rawKey, rawKey.length);
    boolean admitted = admit(key, new String(request.get(ADDRESS), UTF_8));
    questions.sendMore("1.0");
    questions.sendMore(request.get(REQUEST_ID));
    questions.sendMore(admitted ? "200" : "400");
    questions.sendMore("");
    questions.sendMore(admitted ? seal + key : "");
    questions.send(randomRoutingId());
  }

  private boolean admit(String key, String address) {
    allowed = keyring.permits();
    Permit permit = allowed.get(key);
    if (permit == null) {
      refusals.report(UNKNOWN_KEY, () -> "refused " + address + ": key " + key + " is not allowed");
      return false;
    }
    if (!roles.contains(permit.role())) {
      refusals.report(
          WRONG_ROLE, () -> "refused " + address + ": " + permit + " is for another port");
      return false;
    }

    LockSupport.parkNanos(BEFORE_ANSWER.toNanos());
    return true;
  }

  private static byte[] randomRoutingId() {
    byte[] name = Metadata.IDENTITY.getBytes(UTF_8);
    byte[] value = UUID.randomUUID().toString().getBytes(UTF_8);
    return ByteBuffer.allocate(1 + name.length + Integer.BYTES + value.length)
        .put((byte) name.length)
        .put(name)
        .putInt(value.length)
        .put(value)
        .array();
  }
}
