package org.netengine.netip.access;

import org.zeromq.ZMQ;
import zmq.util.Z85;

/** A CURVE key pair, in Z85. */
public record KeyPair(String publicKey, String secretKey) {
  static KeyPair generate() {
    ZMQ.Curve.KeyPair pair = ZMQ.Curve.generateKeyPair();
    return new KeyPair(pair.publicKey, pair.secretKey);
  }

  static KeyPair of(KeyText text) {
    return new KeyPair(text.key("public"), text.key("secret"));
  }

  String text() {
    return "public = " + publicKey + "\nsecret = " + secretKey + "\n";
  }

  void applyTo(ZMQ.Socket socket) {
    socket.setCurvePublicKey(Z85.decode(publicKey));
    socket.setCurveSecretKey(Z85.decode(secretKey));
  }

  @Override
  public String toString() {
    return publicKey;
  }
}
