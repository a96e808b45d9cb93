package org.netengine.api.topology;

import java.util.Optional;
import java.util.OptionalInt;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FieldText;

/**
 * A station on an edge port.
 *
 * @param name its id in the topology file, or else its MAC address
 * @param ipv4 its address, if it is known
 */
public record Host(String name, long mac, OptionalInt ipv4, SwitchPort port) {
  /** Whether the text is its name or one of its addresses. */
  public boolean goesBy(String text) {
    return name.equals(text)
        || macText().equalsIgnoreCase(text)
        || ipv4Text().filter(text::equals).isPresent();
  }

  public String macText() {
    return FieldText.format(Field.ETH_SRC, 0, mac);
  }

  public Optional<String> ipv4Text() {
    return ipv4.stream().mapToObj(ip -> FieldText.format(Field.IPV4_SRC, 0, ip)).findAny();
  }
}
