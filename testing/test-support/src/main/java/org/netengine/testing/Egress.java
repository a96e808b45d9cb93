package org.netengine.testing;

import java.util.HexFormat;

/** A frame that left a port. It holds the bytes in hexadecimal, so that it compares and prints. */
public record Egress(int port, String hex) {
  public static Egress of(int port, byte[] frame) {
    return new Egress(port, HexFormat.of().formatHex(frame));
  }

  public byte[] frame() {
    return HexFormat.of().parseHex(hex);
  }
}
