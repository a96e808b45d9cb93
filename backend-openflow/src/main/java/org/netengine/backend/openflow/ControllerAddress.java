package org.netengine.backend.openflow;

import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.netengine.netip.Names;

/**
 * Where a controller listens.
 *
 * @param quiet how long it must also send nothing before an event counts as answered
 */
record ControllerAddress(String host, int port, Duration quiet) {
  static final String PREFIX = "openflow:";

  private static final Pattern FORM =
      Pattern.compile(PREFIX + "\\s*(\\S+)(?:\\s+quiet=(\\d{1,4}))?");

  static ControllerAddress parse(String loader) throws IOException {
    Matcher parts = FORM.matcher(loader.strip());
    try {
      if (parts.matches()) {
        HostAndPort address = HostAndPort.fromString(parts.group(1));
        if (address.hasPort() && !address.getHost().isEmpty()) {
          Duration quiet =
              Duration.ofMillis(parts.group(2) == null ? 0 : Integer.parseInt(parts.group(2)));
          return new ControllerAddress(address.getHost(), address.getPort(), quiet);
        }
      }
    } catch (IllegalArgumentException e) {
      throw new IOException(malformed(loader), e);
    }
    throw new IOException(malformed(loader));
  }

  private static String malformed(String loader) {
    return "'"
        + Names.printable(loader)
        + "' is not of the form 'openflow:HOST:PORT', with an optional ' quiet=MILLISECONDS'";
  }

  @Override
  public String toString() {
    return HostAndPort.fromParts(host, port).toString();
  }
}
