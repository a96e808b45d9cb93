package org.netengine.flow.openflow;

import java.util.ArrayList;
import java.util.List;
import org.netengine.flow.table.Group;

/** A GROUP_MOD of OpenFlow 1.3 or 1.4. */
public record GroupMod(Command command, int id, Group.Type type, List<Group.Bucket> buckets) {
  /** In the order of their numbers on the wire. */
  public enum Command {
    ADD,
    MODIFY,
    DELETE
  }

  public GroupMod {
    buckets = List.copyOf(buckets);
  }

  public static GroupMod of(Command command, Group group) {
    return new GroupMod(command, group.id(), group.type(), group.buckets());
  }

  public static GroupMod deleting(int id) {
    return new GroupMod(Command.DELETE, id, Group.Type.ALL, List.of());
  }

  /**
   * Reads a message.
   *
   * @throws OpenFlowException if it is invalid, or uses what the model lacks
   */
  public static GroupMod decode(byte[] message) {
    Reader in = Reader.body(message);
    int command = in.u16();
    int type = in.u8();
    int id = in.skip(1).u32();
    if (command >= Command.values().length) {
      throw ErrorCode.BAD_GROUP_COMMAND.because("no GROUP_MOD has the command " + command);
    }
    if (type >= Group.Type.values().length) {
      throw ErrorCode.BAD_GROUP_TYPE.because("no group has the type " + type);
    }
    List<Group.Bucket> buckets = new ArrayList<>();
    while (in.hasMore()) {
      Reader bucket = in.part(in.u16() - 2);
      buckets.add(
          new Group.Bucket(
              bucket.u16(),
              bucket.u32(),
              bucket.u32(),
              ActionCodec.read(Header.version(message), bucket.skip(4))));
    }
    return new GroupMod(Command.values()[command], id, Group.Type.values()[type], buckets);
  }

  /**
   * Refuses weights and watches that the group's type has no use for, and their lack where it has.
   *
   * @throws OpenFlowException with the error that Open vSwitch gives
   */
  public void requireFittingBuckets() {
    for (Group.Bucket bucket : buckets) {
      if (bucket.weight() != 0 && type != Group.Type.SELECT) {
        throw ErrorCode.INVALID_GROUP.because("only the buckets of a select group have weights");
      }
      if (bucket.watches() && (type == Group.Type.ALL || type == Group.Type.INDIRECT)) {
        throw ErrorCode.WATCH_UNSUPPORTED.because(
            "only the buckets of select and fast-failover groups watch a port or group");
      }
      if (!bucket.watches() && type == Group.Type.FAST_FAILOVER) {
        throw ErrorCode.INVALID_GROUP.because("a fast-failover bucket must watch a port or group");
      }
    }
  }

  public byte[] encode(Version version, int xid) {
    return writeGroup(Writer.message(version, Kind.GROUP_MOD, xid).u16(command.ordinal())).finish();
  }

  /** The group's entry in a reply to a request for group descriptions. */
  public byte[] description() {
    return writeGroup(new Writer().u16(0)).setLength(0, 0).toBytes();
  }

  private Writer writeGroup(Writer out) {
    out.u8(type.ordinal()).pad(1).u32(id);
    for (Group.Bucket bucket : buckets) {
      int start = out.size();
      out.u16(0).u16(bucket.weight()).u32(bucket.watchPort()).u32(bucket.watchGroup()).pad(4);
      ActionCodec.write(Version.OF_13, bucket.actions(), out);
      out.setLength(start, start);
    }
    return out;
  }
}
