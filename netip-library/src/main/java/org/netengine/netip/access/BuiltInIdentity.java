package org.netengine.netip.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/**
 * Lets the core tell its built-in modules from peers, also with no keys. Their ZeroMQ identities
 * end in a secret that only this process knows, so the core must never show or store that part.
 */
public final class BuiltInIdentity {
  private static final String SECRET = "#" + UUID.randomUUID();
  private static final byte[] SECRET_BYTES = SECRET.getBytes(UTF_8);

  private BuiltInIdentity() {}

  /** The same key, for a module that attaches to the engine in this process and to no other. */
  public static Credentials with(Credentials credentials) {
    return new Credentials() {
      @Override
      public Optional<ClientKey> key() {
        return credentials.key();
      }

      @Override
      public String identity(String name) {
        return name + SECRET;
      }
    };
  }

  public static boolean isGenuine(byte[] identity) {
    int start = identity.length - SECRET_BYTES.length;
    return start > 0
        && MessageDigest.isEqual(
            Arrays.copyOfRange(identity, start, identity.length), SECRET_BYTES);
  }

  /** Any identity, less the secret if it has it. */
  public static byte[] withoutSecret(byte[] identity) {
    return isGenuine(identity)
        ? Arrays.copyOf(identity, identity.length - SECRET_BYTES.length)
        : identity;
  }
}
