package org.netengine.netip.proxy;

import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.json.JsonObject;

/**
 * A TOPOLOGY message between the engines of a cluster and a backend that follows owners.
 *
 * @param epoch of the switch's owner
 * @param ticket numbers the attempts at a migration, and rises within an epoch
 */
public record Notice(Event event, DatapathId datapath, long epoch, int ticket) {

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
    JsonObject json = JsonObject.parse(message.payload());
    String word = json.string("event").orElse("");
    return Stream.of(Event.values())
        .filter(event -> event.word.equals(word))
        .findAny()
        .map(
            event ->
                new Notice(
                    event,
                    message.datapath(),
                    json.integer("epoch"),
                    (int) json.integer("ticket")));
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
