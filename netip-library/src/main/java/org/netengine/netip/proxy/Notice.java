package org.netengine.netip.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/**
 * A TOPOLOGY message between the engines of a cluster and a backend that follows owners.
 *
 * @param epoch of the switch's owner
 * @param ticket numbers the attempts at a migration, and rises within an epoch
 */
public record Notice(Event event, DatapathId datapath, long epoch, int ticket) {
  private static final Pattern EVENT = Pattern.compile("\"event\"\\s*+:\\s*+\"(\\w++)\"");
  private static final Pattern EPOCH = Pattern.compile("\"epoch\"\\s*+:\\s*+(-?\\d{1,19})");
  private static final Pattern TICKET = Pattern.compile("\"ticket\"\\s*+:\\s*+(\\d{1,9})");

  /** What a notice says. */
  public enum Event {
    /** The sender owns the switch, and has given up the attempts up to this ticket. */
    OWNED("switchOwned"),
    /** The sender is to own the switch, and wants a copy of each command for it. */
    WANTED("switchWanted"),
    /** From the backend, to both engines: the copies begin here. */
    COPIED("switchCopied"),
    /** The sender's last word on the switch, which now belongs to the engine that wanted it. */
    RELEASED("switchReleased");

    private final String word;

    Event(String word) {
      this.word = word;
    }
  }

  public static Optional<Notice> in(Message message) {
    if (message.type() != MessageType.TOPOLOGY) {
      return Optional.empty();
    }
    String json = new String(message.payload(), UTF_8);
    String word = find(EVENT, json);
    return Stream.of(Event.values())
        .filter(event -> event.word.equals(word))
        .findAny()
        .map(
            event ->
                new Notice(
                    event,
                    message.datapath(),
                    new BigInteger(find(EPOCH, json)).longValue(),
                    Integer.parseInt(find(TICKET, json))));
  }

  private static String find(Pattern member, String json) {
    Matcher found = member.matcher(json);
    return found.find() ? found.group(1) : "0";
  }

  public Message toMessage(ModuleId backend) {
    return Messages.topology(
        backend,
        datapath,
        "{\"version\":1,\"event\":\""
            + event.word
            + "\",\"epoch\":"
            + epoch
            + ",\"ticket\":"
            + ticket
            + "}");
  }
}
