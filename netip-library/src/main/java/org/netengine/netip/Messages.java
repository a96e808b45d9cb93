package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Collection;
import org.netengine.netip.json.JsonObject;

/** Builds each type of message. {@link Payloads} reads them. */
public final class Messages {
  private static final byte[] EMPTY = {};

  private Messages() {}

  /** Offers protocols, or answers an offer with those in common. */
  public static Message hello(ModuleId module, Collection<Protocol> protocols) {
    return plain(MessageType.HELLO, module, pairs(protocols));
  }

  /** Refuses a handshake, and lists what would have been accepted. */
  public static Message error(ModuleId module, Collection<Protocol> supported) {
    return plain(MessageType.ERROR, module, pairs(supported));
  }

  public static Message management(int nxid, ModuleId module, String json) {
    return new Message(MessageType.MGMT, nxid, module, DatapathId.NONE, json.getBytes(UTF_8));
  }

  /** Announces a module of this backend or, under {@link ModuleId#NONE}, the backend itself. */
  public static Message announcement(ModuleId backend, String name) {
    return plain(MessageType.MODULE_ANN, backend, Names.check(name).getBytes(UTF_8));
  }

  public static Message acknowledgement(ModuleId assigned, String name) {
    return plain(MessageType.MODULE_ACK, assigned, name.getBytes(UTF_8));
  }

  /** Tells a backend that it does not get, or no longer has, a module of this name. */
  public static Message refusal(ModuleId backend, String name, String reason) {
    String json =
        "{\"refused\":%s,\"error\":%s}"
            .formatted(
                JsonObject.quote(Names.check(name)), JsonObject.quote(Reasons.brief(reason)));
    return management(0, backend, json);
  }

  public static Message heartbeat(ModuleId backend) {
    return plain(MessageType.HEARTBEAT, backend, EMPTY);
  }

  /** The TOPOLOGY message that says that a switch is gone. */
  public static Message switchDown(ModuleId module, DatapathId datapath) {
    return topology(module, datapath, "{\"version\":1,\"event\":\"switchDown\"}");
  }

  public static Message topology(ModuleId module, DatapathId datapath, String json) {
    return new Message(MessageType.TOPOLOGY, 0, module, datapath, json.getBytes(UTF_8));
  }

  public static Message fence(int nxid, ModuleId module) {
    return new Message(MessageType.FENCE, nxid, module, DatapathId.NONE, EMPTY);
  }

  /** Ends the transaction of an event whose handler failed. The text is cut to one short line. */
  public static Message failedFence(int nxid, ModuleId module, String error) {
    String json = "{\"error\":" + JsonObject.quote(Reasons.brief(error)) + "}";
    return new Message(MessageType.FENCE, nxid, module, DatapathId.NONE, json.getBytes(UTF_8));
  }

  public static Message openFlow(int nxid, ModuleId module, DatapathId datapath, byte[] openFlow) {
    return new Message(MessageType.OPENFLOW, nxid, module, datapath, openFlow);
  }

  private static Message plain(MessageType type, ModuleId module, byte[] payload) {
    return new Message(type, 0, module, DatapathId.NONE, payload);
  }

  private static byte[] pairs(Collection<Protocol> protocols) {
    ByteBuffer pairs = ByteBuffer.allocate(2 * protocols.size());
    for (Protocol protocol : protocols) {
      pairs.put((byte) protocol.type()).put((byte) protocol.version());
    }
    return pairs.array();
  }
}
