package org.netengine.cluster.switches;

import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.netengine.flow.openflow.AsyncMasks;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/**
 * The messages that set a connection's role. OpenFlow 1.0 has none, so there they are Nicira's,
 * which have no generation id.
 */
final class RoleMessages {
  private static final int NO_CHANGE = 0;
  private static final int MASTER = 2;
  private static final int SLAVE = 3;
  private static final int ROLE_REQUEST_FAILED = 11;
  private static final int STALE = 0;

  private static final int NICIRA = 0x2320;
  private static final int NICIRA_ROLE_REQUEST = 10;
  private static final int NICIRA_SET_ASYNC = 19;

  private RoleMessages() {}

  static List<byte[]> query(Version version) {
    return version == Version.OF_10 ? List.of() : List.of(role(version, NO_CHANGE, 0));
  }

  static List<byte[]> master(Version version, long epoch) {
    return List.of(role(version, MASTER, epoch), events(version, false));
  }

  static List<byte[]> slave(Version version, long generation) {
    return List.of(role(version, SLAVE, generation), events(version, false));
  }

  /** Has a slave hear all that the master does. It still cannot change anything. */
  static byte[] listen(Version version) {
    return events(version, true);
  }

  private static byte[] role(Version version, int role, long generation) {
    // Nicira has no request that changes nothing, so its numbers are one less.
    return version == Version.OF_10
        ? nicira(NICIRA_ROLE_REQUEST).u32(role - 1).finish()
        : Writer.message(version, Kind.ROLE_REQUEST, 0).u32(role).pad(4).u64(generation).finish();
  }

  /** It also makes Open vSwitch send events on a connection to its listening port. */
  private static byte[] events(Version version, boolean asSlaveToo) {
    int[] masks = AsyncMasks.initial();
    for (int master = 0; asSlaveToo && master < masks.length; master += 2) {
      masks[master + 1] = masks[master];
    }
    if (version != Version.OF_10) {
      return AsyncMasks.message(version, Kind.SET_ASYNC, 0, masks);
    }
    Writer out = nicira(NICIRA_SET_ASYNC);
    IntStream.of(masks).forEach(mask -> out.u32(mask & 0x7));
    return out.finish();
  }

  private static Writer nicira(int subtype) {
    return Writer.message(Version.OF_10, Kind.EXPERIMENTER, 0).u32(NICIRA).u32(subtype);
  }

  /** The greatest generation id that the switch has seen, if an answer says so. */
  static OptionalLong generationIn(List<byte[]> answers) {
    return answers.stream()
        .filter(answer -> Kind.of(answer) == Kind.ROLE_REPLY)
        .mapToLong(reply -> Reader.body(reply).skip(8).u64())
        .filter(generation -> generation != -1)
        .findAny();
  }

  static boolean isStale(List<byte[]> answers) {
    return answers.stream()
        .anyMatch(
            it ->
                Kind.of(it) == Kind.ERROR
                    && Reader.body(it).u32() == (ROLE_REQUEST_FAILED << 16 | STALE));
  }

  /** Whether the switch has answered a request for a role with anything but an error. */
  static boolean isGranted(List<byte[]> answers) {
    return answers.stream()
        .anyMatch(it -> Kind.of(it) == Kind.ROLE_REPLY || Kind.of(it) == Kind.EXPERIMENTER);
  }
}
