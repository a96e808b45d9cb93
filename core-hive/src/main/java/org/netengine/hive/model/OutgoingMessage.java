package org.netengine.hive.model;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.netengine.netip.DatapathId;

/**
 * A message for one handler, or commands for one switch, before it is numbered and sent.
 *
 * @param cells in order, or else the one name of the switch
 * @param handler empty for commands
 * @param body the message, or the OpenFlow messages one after another
 */
public record OutgoingMessage(List<String> cells, String handler, byte[] body) {
  private static final String SWITCH = "switch 0x";

  public static OutgoingMessage commands(DatapathId datapath, byte[] openFlow) {
    return new OutgoingMessage(List.of(nameOf(datapath)), "", openFlow);
  }

  /** No cell has such a name. */
  public static String nameOf(DatapathId datapath) {
    return SWITCH + Long.toHexString(datapath.value());
  }

  public static Optional<DatapathId> switchNamed(String name) {
    return name.startsWith(SWITCH)
        ? Optional.of(new DatapathId(Long.parseUnsignedLong(name.substring(SWITCH.length()), 16)))
        : Optional.empty();
  }

  /** The switch, if these are commands. */
  public Optional<DatapathId> datapath() {
    return switchNamed(cells.get(0));
  }

  public List<byte[]> commands() {
    List<byte[]> commands = new ArrayList<>();
    for (ByteBuffer rest = ByteBuffer.wrap(body); rest.hasRemaining(); ) {
      byte[] command = new byte[Short.toUnsignedInt(rest.getShort(rest.position() + 2))];
      rest.get(command);
      commands.add(command);
    }
    return commands;
  }
}
