package org.netengine.caos.tables;

import java.util.Arrays;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/** What a module has set on its connection to a switch: its role, configuration and event masks. */
public final class Settings {
  /** The kinds of event that a module can turn off, in the order of SET_ASYNC. */
  public enum Topic {
    PACKET_IN,
    PORT_STATUS,
    FLOW_REMOVED
  }

  private static final int NO_CHANGE = 0;
  private static final int EQUAL = 1;
  private static final int SLAVE = 3;
  private static final int PROPERTY_LENGTH = 8;

  /** For each topic, the reasons that a master hears of and then those that a slave does. */
  private final int[] masks = {0x3B, 0, 0x7, 0x7, 0x3F, 0};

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
    return asyncMessage(Header.version(request), Kind.GET_ASYNC_REPLY, Header.xid(request), masks);
  }

  /** A SET_ASYNC for the switch: this module's packets, and all that the core itself must hear. */
  public byte[] asyncCommand(Version version) {
    int[] needed = new Settings().masks;
    needed[0] |= masks[0];
    return asyncMessage(version, Kind.SET_ASYNC, 0, needed);
  }

  private static byte[] asyncMessage(Version version, Kind kind, int xid, int[] masks) {
    Writer out = Writer.message(version, kind, xid);
    for (int i = 0; i < masks.length; i++) {
      if (version == Version.OF_13) {
        out.u32(masks[i] & (i < 2 * Topic.FLOW_REMOVED.ordinal() ? 0x7 : 0xF));
      } else {
        out.u16(i).u16(PROPERTY_LENGTH).u32(masks[i ^ 1]);
      }
    }
    return out.finish();
  }
}
