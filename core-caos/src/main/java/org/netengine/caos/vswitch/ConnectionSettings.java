package org.netengine.caos.vswitch;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.netengine.flow.openflow.AsyncMasks;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/** What a module has set on its connection to a switch: its role, configuration and event masks. */
public final class ConnectionSettings {
  /** The kinds of event that a module can turn off, in the order of SET_ASYNC. */
  public enum Topic {
    PACKET_IN,
    PORT_STATUS,
    FLOW_REMOVED
  }

  private static final int NO_CHANGE = 0;
  private static final int EQUAL = 1;
  private static final int SLAVE = 3;

  /** For each topic, the reasons that a master hears of and then those that a slave does. */
  private final int[] masks = AsyncMasks.initial();

  private int role = EQUAL;
  private long generationId = -1;
  private boolean hasGenerationId;

  /** No flags, and whole packets. */
  private byte[] config = {0, 0, (byte) 0xFF, (byte) 0xFF};

  public boolean isSlave() {
    return role == SLAVE;
  }

  public boolean wants(Topic topic, int reason) {
    return (masks[2 * topic.ordinal() + (isSlave() ? 1 : 0)] >>> reason & 1) != 0;
  }

  /** The reasons for which the module wants PACKET_INs. */
  public int packetInMask() {
    return masks[isSlave() ? 1 : 0];
  }

  public void setConfig(byte[] message) {
    config = Reader.body(message).bytes(config.length);
  }

  /** The SET_CONFIG that gives a switch this module's configuration. */
  public byte[] configCommand(Version version) {
    return Header.message(version, Kind.SET_CONFIG, 0, config);
  }

  public byte[] configReply(byte[] request) {
    return Header.message(
        Header.version(request), Kind.GET_CONFIG_REPLY, Header.xid(request), config);
  }

  /** Carries out a ROLE_REQUEST, and returns the reply. */
  public byte[] requestRole(byte[] request) {
    Reader in = Reader.body(request);
    int wanted = in.u32();
    long id = in.skip(4).u64();
    if (wanted < NO_CHANGE || wanted > SLAVE) {
      throw ErrorCode.BAD_ROLE.because("there is no role " + wanted);
    }
    if (wanted > EQUAL) {
      if (hasGenerationId && id - generationId < 0) {
        throw ErrorCode.STALE_ROLE.because("the role request's generation id is an old one");
      }
      generationId = id;
      hasGenerationId = true;
    }
    role = wanted == NO_CHANGE ? role : wanted;
    Writer reply = Writer.message(Header.version(request), Kind.ROLE_REPLY, Header.xid(request));
    return reply.u32(role).pad(4).u64(generationId).finish();
  }

  public void setAsync(byte[] message) {
    Reader in = Reader.body(message);
    if (Header.version(message) == Version.OF_13) {
      Reader all = in.part(4 * masks.length);
      Arrays.setAll(masks, unused -> all.u32());
      return;
    }
    while (in.hasMore()) {
      int property = in.u16();
      Reader value = in.part(((in.u16() + 7) & ~7) - 4);
      // OpenFlow 1.4 numbers the slave's mask before the master's.
      if (property < masks.length) {
        masks[property ^ 1] = value.u32();
      }
    }
  }

  public byte[] asyncReply(byte[] request) {
    return AsyncMasks.message(
        Header.version(request), Kind.GET_ASYNC_REPLY, Header.xid(request), masks);
  }

  /** The reasons for PACKET_INs that the switch must have turned on for this module. */
  public int masterPacketInMask() {
    return masks[0];
  }

  /** For {@link #restore}, on another engine. */
  public byte[] encode() {
    Writer out = new Writer().u8(role).u8(hasGenerationId ? 1 : 0).u64(generationId).bytes(config);
    IntStream.of(masks).forEach(out::u32);
    return out.toBytes();
  }

  public void restore(byte[] encoded) {
    Reader in = Reader.of(encoded);
    role = in.u8();
    hasGenerationId = in.u8() != 0;
    generationId = in.u64();
    config = in.bytes(config.length);
    Arrays.setAll(masks, unused -> in.u32());
  }
}
