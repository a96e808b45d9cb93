package org.netengine.caos.log;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/**
 * One rule, group or meter of a module. It is stored as: version u8 (1), datapath id u64, the time
 * of its adding in milliseconds since 1970 i64, the length of the module's name u16, that name in
 * UTF-8, and the OpenFlow message that adds it.
 *
 * <p>An entry of version 2 has a BARRIER_REPLY there. It says that the module had installed all its
 * first rules on the switch.
 */
public record StoredEntry(DatapathId datapath, long addedAt, String module, byte[] command) {
  private static final int VERSION = 1;
  private static final int COMPLETION_VERSION = 2;

  /** The command of an entry of version 2. */
  static byte[] completion() {
    return Header.message(Version.OF_13, Kind.BARRIER_REPLY, 0);
  }

  boolean isCompletion() {
    return Kind.of(command) == Kind.BARRIER_REPLY;
  }

  byte[] encode() {
    byte[] name = module.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(19 + name.length + command.length)
        .put((byte) (isCompletion() ? COMPLETION_VERSION : VERSION))
        .putLong(datapath.value())
        .putLong(addedAt)
        .putChar((char) name.length)
        .put(name)
        .put(command)
        .array();
  }

  static StoredEntry decode(byte[] value) throws IOException {
    try {
      Reader in = Reader.of(value);
      int version = in.u8();
      if (version == VERSION || version == COMPLETION_VERSION) {
        StoredEntry entry =
            new StoredEntry(
                new DatapathId(in.u64()),
                in.u64(),
                new String(in.bytes(in.u16()), StandardCharsets.UTF_8),
                in.rest());
        if (Header.isWellFormed(entry.command)
            && (version == VERSION ? entry.turn() >= 0 : entry.isCompletion())) {
          return entry;
        }
      }
    } catch (OpenFlowException e) {
      throw new IOException("an entry of the journal of module tables is cut short", e);
    }
    throw new IOException(
        "an entry of the journal of module tables is of a kind that this release does not know");
  }

  /** Meters and groups must be there before the rules that use them. */
  int turn() {
    return List.of(Kind.METER_MOD, Kind.GROUP_MOD, Kind.FLOW_MOD).indexOf(Kind.of(command));
  }
}
