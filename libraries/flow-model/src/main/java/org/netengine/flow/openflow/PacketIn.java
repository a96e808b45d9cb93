package org.netengine.flow.openflow;

import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Rule;

/**
 * A PACKET_IN.
 *
 * @param totalLength of the frame, which is more than the packet holds if the switch cut it short
 * @param miss whether it comes from a table miss, rather than from a rule's output action
 */
public record PacketIn(
    Packet packet,
    int bufferId,
    int totalLength,
    boolean miss,
    int table,
    long cookie,
    long metadata) {
  public static final int NO_BUFFER = -1;

  /** The cookie of a packet that no rule sent. */
  public static final long NO_COOKIE = -1;

  /** The reason of a packet whose TTL has run out. Those of a miss and of an action are 0 and 1. */
  public static final int INVALID_TTL = 2;

  /** The number of the reason in a message. */
  public static int reasonOf(byte[] message) {
    return Reader.body(message).skip(Header.version(message) == Version.OF_10 ? 8 : 6).u8();
  }

  /** A whole packet that missed in table 0. */
  public static PacketIn of(Packet packet) {
    return new PacketIn(packet, NO_BUFFER, packet.bytes().length, true, 0, NO_COOKIE, 0);
  }

  /** The event that a controller gets when a pipeline sends it this event's packet. */
  public PacketIn after(Outcome.Punt punt) {
    Packet shown = punt.packet().packet();
    Rule rule = punt.rule();
    return new PacketIn(
        shown,
        // A whole packet needs no buffer, and so can be sent at any later time.
        isTruncated() ? bufferId : NO_BUFFER,
        Math.max(0, totalLength - packet.bytes().length) + shown.bytes().length,
        punt.miss(),
        rule == null ? 0 : rule.table(),
        rule == null ? NO_COOKIE : rule.cookie(),
        punt.packet().headers().get(Field.METADATA));
  }

  /** The same event, from a switch that looks under this many VLAN tags. */
  public PacketIn withTagDepth(int depth) {
    return new PacketIn(
        packet.withTagDepth(depth), bufferId, totalLength, miss, table, cookie, metadata);
  }

  public boolean isTruncated() {
    return totalLength > packet.bytes().length;
  }

  /**
   * Reads a message of any version.
   *
   * @throws OpenFlowException if it is invalid
   */
  public static PacketIn decode(byte[] message) {
    Reader in = Reader.body(message);
    int buffer = in.u32();
    int total = in.u16();
    if (Header.version(message) == Version.OF_10) {
      int port = in.port(Version.OF_10);
      boolean miss = in.u8() == 0;
      return new PacketIn(
          new Packet(in.skip(1).rest(), port), buffer, total, miss, 0, NO_COOKIE, 0);
    }
    boolean miss = in.u8() == 0;
    int table = in.u8();
    long cookie = in.u64();
    int port = 0;
    long tunnelId = 0;
    long metadata = 0;
    // Switches add fields of their own here, so unknown ones are passed over.
    for (Reader entries = OxmCodec.entries(in); entries.hasMore(); ) {
      int header = entries.u32();
      Field field = OxmCodec.field(header);
      Reader value = entries.part(header & 0xFF);
      if (field == Field.IN_PORT) {
        port = value.u32();
      } else if (field == Field.TUNNEL_ID) {
        tunnelId = value.u64();
      } else if (field == Field.METADATA) {
        metadata = value.u64();
      }
    }
    Packet packet = new Packet(in.skip(2).rest(), port, tunnelId);
    return new PacketIn(packet, buffer, total, miss, table, cookie, metadata);
  }

  public byte[] encode(Version version, int xid) {
    return encode(version, xid, miss ? 0 : 1);
  }

  /** The message, with the number of some other reason. */
  public byte[] encode(Version version, int xid, int reason) {
    Writer out = Writer.message(version, Kind.PACKET_IN, xid).u32(bufferId).u16(totalLength);
    if (version == Version.OF_10) {
      out.port(version, packet.inPort()).u8(reason).pad(1);
    } else {
      out.u8(reason).u8(table).u64(cookie);
      int start = out.size();
      OxmCodec.startMatch(out);
      OxmCodec.writeSetField(Edit.SetField.copying(Field.IN_PORT, packet), out);
      writeUnlessZero(Field.METADATA, metadata, out);
      writeUnlessZero(Field.TUNNEL_ID, packet.get(Field.TUNNEL_ID), out);
      out.setLength(start + 2, start).align(start).pad(2);
    }
    return out.bytes(packet.bytes()).finish();
  }

  private static void writeUnlessZero(Field field, long value, Writer out) {
    if (value != 0) {
      OxmCodec.writeSetField(Edit.set(field, value), out);
    }
  }
}
