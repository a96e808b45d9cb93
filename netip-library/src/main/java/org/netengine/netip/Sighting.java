package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One message as the engine's feed shows it.
 *
 * @param peer the ZeroMQ identity of the shim or backend
 */
public record Sighting(Direction direction, String peer, Message message) {
  public static final int FEED_PORT = 5557;

  /** The first frame of each, to which subscribers subscribe. */
  public static final String TOPIC = "*";

  /**
   * A subscription that starts with this gets one HEARTBEAT, to show that the feed has taken it.
   */
  public static final String PROBE = "probe-";

  private static final Pattern LABEL = Pattern.compile("([0-3])_(.*)", Pattern.DOTALL);

  /** In the order of their numbers on the wire. */
  public enum Direction {
    FROM_BACKEND,
    FROM_SHIM,
    TO_BACKEND,
    TO_SHIM;

    public boolean isToCore() {
      return this == FROM_BACKEND || this == FROM_SHIM;
    }

    public boolean isOfShim() {
      return this == FROM_SHIM || this == TO_SHIM;
    }
  }

  public List<byte[]> encode(String topic) {
    return List.of(
        topic.getBytes(UTF_8),
        (direction.ordinal() + "_" + peer).getBytes(UTF_8),
        message.encode());
  }

  public static Sighting decode(List<byte[]> frames) throws MalformedMessageException {
    Matcher label = LABEL.matcher(frames.size() == 3 ? new String(frames.get(1), UTF_8) : "");
    if (!label.matches()) {
      throw new MalformedMessageException(
          "it is not a topic, a direction with a peer, and a message");
    }
    return new Sighting(
        Direction.values()[Integer.parseInt(label.group(1))],
        label.group(2),
        Message.decode(frames.get(2)));
  }
}
