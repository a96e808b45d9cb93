package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.netengine.netip.json.JsonObject;

/** Reads the payloads of the messages that {@link Messages} builds. */
public final class Payloads {
  private static final Pattern VERSION_1 = Pattern.compile("\"version\"\\s*+:\\s*+1\\s*+[,}]");
  private static final Pattern SWITCH_DOWN = Pattern.compile("\"event\"\\s*+:\\s*+\"switchDown\"");

  /** The core's word that a backend may not have a module of this name. */
  public record Refusal(String module, String reason) {}

  private Payloads() {}

  /** The pairs of a HELLO or an ERROR, in order and without repeats. */
  public static Set<Protocol> protocols(Message message) throws MalformedMessageException {
    byte[] pairs = message.payload();
    if (pairs.length % 2 != 0) {
      throw new MalformedMessageException(
          message.type() + " holds pairs of bytes, but has " + pairs.length);
    }
    Set<Protocol> protocols = new LinkedHashSet<>();
    for (int i = 0; i < pairs.length; i += 2) {
      protocols.add(new Protocol(pairs[i] & 0xFF, pairs[i + 1] & 0xFF));
    }
    return protocols;
  }

  /** The {@link Names#check valid} name in a MODULE_ANN or a MODULE_ACK. */
  public static String name(Message message) throws MalformedMessageException {
    try {
      return Names.check(text(message));
    } catch (IllegalArgumentException e) {
      throw new MalformedMessageException(message.type() + " is refused: " + e.getMessage());
    }
  }

  /** The payload as text, such as the JSON of a MGMT message. */
  public static String text(Message message) throws MalformedMessageException {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(message.payload())).toString();
    } catch (CharacterCodingException e) {
      throw new MalformedMessageException("the text of " + message.type() + " is not UTF-8");
    }
  }

  /**
   * What a FENCE says went wrong in the event's handler, as one short printable line. It is empty
   * for an ordinary fence: any whose payload is not a JSON object with the string {@code error}.
   */
  public static Optional<String> handlerError(byte[] fencePayload) {
    if (fencePayload.length == 0) {
      return Optional.empty();
    }
    return JsonObject.parse(fencePayload).string("error").map(Reasons::brief);
  }

  /** The refusal in a MGMT message, if it is one. */
  public static Optional<Refusal> refusal(Message message) {
    JsonObject json = JsonObject.parse(message.payload());
    String reason = Reasons.brief(json.string("error").orElse(""));
    return json.string("refused").map(module -> new Refusal(module, reason));
  }

  /** Whether this message says that the switch in its header is gone. */
  public static boolean isSwitchDown(Message message) {
    if (message.type() != MessageType.TOPOLOGY) {
      return false;
    }
    String json = new String(message.payload(), UTF_8);
    return VERSION_1.matcher(json).find() && SWITCH_DOWN.matcher(json).find();
  }
}
