package org.netengine.management.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.netengine.netip.access.Exposure;

/** Who may read the web port. */
public final class WebAdmission {
  private static final int MIN_TOKEN = 16;
  private static final int MAX_TOKEN = 1024;

  private final String host;
  private final Set<String> names;
  private final Optional<String> token;

  /**
   * Checks the settings.
   *
   * @param otherNames by which browsers reach the engine, between commas or spaces
   * @throws IOException if the host is beyond loopback and there is no token, or its file is unfit
   */
  public WebAdmission(String host, String otherNames, String tokenFile) throws IOException {
    this.host = host;
    names =
        Pattern.compile("[,\\s]+")
            .splitAsStream(("localhost " + host + " " + otherNames).toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
    token = tokenFile.isBlank() ? Optional.empty() : Optional.of(readToken(Path.of(tokenFile)));
    if (token.isEmpty() && !Exposure.isLoopback(host)) {
      throw new IOException(
          "webHost '" + host + "' is beyond loopback, so it needs a token: set webTokenFile");
    }
  }

  private static String readToken(Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new IOException("cannot read the webTokenFile " + file);
    }
    String text =
        Files.size(file) > MAX_TOKEN
            ? ""
            : new String(Files.readAllBytes(file), UTF_8).replace("\uFEFF", "").strip();
    if (text.length() < MIN_TOKEN || !text.matches("\\p{Graph}+")) {
      throw new IOException(
          file
              + " must hold one token of %d to %d ASCII characters, with no spaces"
                  .formatted(MIN_TOKEN, MAX_TOKEN));
    }
    return text;
  }

  String host() {
    return host;
  }

  /** Nothing if the request may be answered. {@code local} is the address at which it came in. */
  Optional<Reply> refusal(HttpHeaders headers, InetAddress local) {
    // Another site can point a name of its own at this address, and would then be the same origin.
    if (!isOurs(headers.get(HttpHeaderNames.HOST, ""), local)) {
      return Optional.of(
          Reply.error(
              HttpResponseStatus.FORBIDDEN,
              "the Host header is not a name of this engine; webNames adds names"));
    }
    String given = tokenIn(headers.get(HttpHeaderNames.AUTHORIZATION, ""));
    return token
        .filter(expected -> !MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8)))
        .map(
            expected ->
                Reply.error(
                    HttpResponseStatus.UNAUTHORIZED,
                    "give the token as a bearer token, or as the password"));
  }

  private boolean isOurs(String header, InetAddress local) {
    try {
      String name = HostAndPort.fromString(header).getHost().toLowerCase(Locale.ROOT);
      if (names.contains(name)) {
        return true;
      }
      InetAddress address = InetAddresses.forString(name);
      return address.isLoopbackAddress() || address.equals(local);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static String tokenIn(String authorization) {
    String[] words = authorization.split(" +", 2);
    if (words.length < 2) {
      return "";
    } else if (!words[0].equalsIgnoreCase("Basic")) {
      return words[0].equalsIgnoreCase("Bearer") ? words[1] : "";
    }
    try {
      String userAndPassword = new String(Base64.getDecoder().decode(words[1]), UTF_8);
      return userAndPassword.substring(userAndPassword.indexOf(':') + 1);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
