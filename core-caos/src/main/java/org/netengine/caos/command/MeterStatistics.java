package org.netengine.caos.command;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/** A module's meters in multipart replies, under the ids that the module gave them. */
final class MeterStatistics {
  /** What follows an entry's id and length, before the counters of its bands. */
  private static final int COUNTERS_LENGTH = 34;

  private static final int BAND_COUNTERS_LENGTH = 16;
  private static final int PACKETS_AT = 10;

  private MeterStatistics() {}

  static byte[] configuration(Meter meter) {
    return new Writer()
        .u16(0)
        .bytes(Reader.body(meter.definition()).skip(2).rest())
        .setLength(0, 0)
        .toBytes();
  }

  /** Reads the counters of the meters that are on the switch. Those of the core are added. */
  static void gather(List<Meter> meters, SwitchChannel channel, Consumer<List<byte[]>> then) {
    Map<Integer, byte[]> counters = new HashMap<>();
    Runnable reply =
        () ->
            then.accept(
                meters.stream().map(it -> entry(it, counters.get(it.idOnSwitch()))).toList());
    if (channel.version() == Version.OF_10
        || meters.stream().allMatch(meter -> meter.idOnSwitch() == 0)) {
      reply.run();
      return;
    }
    channel.gather(
        Multipart.request(channel.version(), Multipart.METER, 0).u32(Meter.ALL).pad(4).finish(),
        part -> {
          for (Reader in = Multipart.body(part); in.hasMore(); ) {
            counters.put(in.u32(), in.bytes(in.u16() - 6));
          }
        },
        whole -> reply.run());
  }

  private static byte[] entry(Meter meter, byte @Nullable [] counters) {
    int length = COUNTERS_LENGTH + meter.bandCount() * BAND_COUNTERS_LENGTH;
    ByteBuffer sums =
        ByteBuffer.wrap(counters == null ? new byte[length] : Arrays.copyOf(counters, length));
    long[] inCore = meter.countsInCore();
    for (int i = 0; i < inCore.length; i++) {
      int at = i < 2 ? PACKETS_AT + i * Long.BYTES : COUNTERS_LENGTH + (i - 2) * Long.BYTES;
      // A switch that does not count reports all bits set.
      sums.putLong(at, Math.max(0, sums.getLong(at)) + inCore[i]);
    }
    return new Writer().u32(meter.id()).u16(0).bytes(sums.array()).setLength(4, 0).toBytes();
  }
}
