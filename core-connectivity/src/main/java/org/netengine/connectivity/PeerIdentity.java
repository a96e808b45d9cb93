package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.Names;
import org.netengine.netip.access.BuiltInIdentity;

/**
 * The ZeroMQ identity of a peer: up to 255 bytes of its own choice.
 *
 * @param local whether it is in this process, which no peer on the socket can claim
 */
record PeerIdentity(byte[] bytes, boolean local) {
  /** The identity of every shim that was not written for this engine. */
  static final PeerIdentity LEGACY_SHIM = of("shim");

  PeerIdentity(byte[] bytes) {
    this(bytes, false);
  }

  static PeerIdentity local(String text) {
    return new PeerIdentity(text.getBytes(UTF_8), true);
  }

  static PeerIdentity of(String text) {
    return new PeerIdentity(text.getBytes(UTF_8));
  }

  /** Whether this is {@code shim} or {@code shim-<suffix>}. */
  boolean isShim() {
    int length = LEGACY_SHIM.bytes.length;
    return bytes.length >= length
        && Arrays.equals(bytes, 0, length, LEGACY_SHIM.bytes, 0, length)
        && (bytes.length == length || bytes[length] == '-');
  }

  /** Whether ZeroMQ made it up, so that no other connection can take it over. */
  boolean isAnonymous() {
    return bytes.length == 0 || bytes[0] == 0;
  }

  boolean isBuiltIn() {
    return BuiltInIdentity.isGenuine(bytes);
  }

  /** What may be shown and stored. */
  byte[] publicBytes() {
    return BuiltInIdentity.withoutSecret(bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PeerIdentity that
        && local == that.local
        && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return Names.printable(new String(publicBytes(), UTF_8));
  }
}
