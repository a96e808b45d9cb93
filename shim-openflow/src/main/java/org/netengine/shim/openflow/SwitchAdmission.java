package org.netengine.shim.openflow;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Which switches may connect.
 *
 * @param tls demands a certificate of each switch; without it they speak plain TCP
 * @param limit the most connections at one time
 */
public record SwitchAdmission(Optional<SslContext> tls, int limit) {
  /** As many as the core takes switches. */
  static final SwitchAdmission PLAIN = new SwitchAdmission(Optional.empty(), 16_384);

  public SwitchAdmission {
    if (limit < 1) {
      throw new IllegalArgumentException("switchLimit must be at least 1, not " + limit);
    }
  }

  /** From the names of three PEM files, which are all empty for plain TCP. */
  public static SwitchAdmission of(String certificate, String key, String authority, int limit)
      throws IOException {
    List<String> files = List.of(certificate, key, authority);
    if (files.stream().allMatch(String::isBlank)) {
      return new SwitchAdmission(Optional.empty(), limit);
    }
    if (files.stream().anyMatch(String::isBlank)) {
      throw new IOException("TLS needs all of tlsCertificate, tlsKey and tlsAuthority");
    }
    for (String file : files) {
      if (!Files.isReadable(Path.of(file))) {
        throw new IOException(file + ": no such file, or it cannot be read");
      }
    }
    SslContextBuilder tls;
    try {
      tls =
          SslContextBuilder.forServer(new File(certificate), new File(key))
              .trustManager(new File(authority));
    } catch (IllegalArgumentException e) {
      // Not chained, since the launcher shows the last cause, which names no file.
      throw new IOException(
          e.getMessage() + ". TLS needs PEM files, and an unencrypted key in PKCS #8");
    }
    return new SwitchAdmission(
        Optional.of(tls.sslProvider(SslProvider.JDK).clientAuth(ClientAuth.REQUIRE).build()),
        limit);
  }
}
