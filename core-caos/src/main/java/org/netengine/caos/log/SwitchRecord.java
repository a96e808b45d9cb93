package org.netengine.caos.log;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.zip.Deflater;
import java.util.zip.InflaterInputStream;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;

/** Reads what a {@link SwitchRecorder} wrote. Any thread may go through its entries. */
public final class SwitchRecord implements Iterable<SwitchRecord.Entry> {
  /** One change. */
  public sealed interface Entry {}

  /** A FLOW_MOD, GROUP_MOD or METER_MOD. One that adds what is there replaces it. */
  public record Command(String module, long addedAt, long packets, long bytes, byte[] message)
      implements Entry {}

  /** A cached rule that rests on a module's silence has come or gone. */
  public record Abstention(Match match, boolean cached) implements Entry {}

  /** A switch's version, and a PORT_STATUS for each of its ports. */
  public record Hardware(Version version, List<byte[]> ports) {}

  private final byte[] bytes;
  private final int firstEntry;
  private final int size;
  private final boolean compressed;
  private final Optional<Hardware> hardware;

  /**
   * Reads the head of a record.
   *
   * @throws IllegalArgumentException if it is of a later format
   */
  public SwitchRecord(byte[] bytes) {
    this.bytes = bytes;
    Reader in = Reader.of(bytes);
    if (in.u8() != SwitchRecorder.FORMAT) {
      throw new IllegalArgumentException("the tables of a switch come from a later release");
    }
    hardware =
        Optional.ofNullable(Version.ofWire((byte) in.u8()))
            .map(version -> new Hardware(version, in.list(Reader::message)));
    size = in.u32();
    compressed = in.u8() != 0;
    firstEntry = bytes.length - in.remaining();
  }

  /** Every engine receives and keeps each record, and the rules in one differ in few bytes. */
  public static List<byte[]> compress(List<byte[]> records) {
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try {
      return records.stream().map(it -> new SwitchRecord(it).compressed(deflater)).toList();
    } finally {
      deflater.end();
    }
  }

  private byte[] compressed(Deflater deflater) {
    byte[] result = Arrays.copyOf(bytes, bytes.length);
    result[firstEntry - 1] = 1;
    deflater.reset();
    deflater.setInput(bytes, firstEntry, size);
    deflater.finish();
    int length = deflater.deflate(result, firstEntry, size);
    return deflater.finished() ? Arrays.copyOf(result, firstEntry + length) : bytes;
  }

  private Reader entries() {
    if (!compressed) {
      return Reader.of(bytes).skip(firstEntry);
    }
    try (InputStream in =
        new InflaterInputStream(
            new ByteArrayInputStream(bytes, firstEntry, bytes.length - firstEntry))) {
      return Reader.of(in.readNBytes(size));
    } catch (IOException e) {
      throw new UncheckedIOException("the tables of a switch from another engine are damaged", e);
    }
  }

  /** Empty if it has not changed. */
  public Optional<Hardware> hardware() {
    return hardware;
  }

  /** Of its entries, when they are not compressed. */
  public int size() {
    return size;
  }

  @Override
  public Iterator<Entry> iterator() {
    Reader in = entries();
    return new Iterator<>() {
      private String module = "";

      @Override
      public boolean hasNext() {
        return in.hasMore();
      }

      @Override
      public Entry next() {
        int tag = in.u8();
        if (tag == SwitchRecorder.MODULE) {
          module = in.text();
          return next();
        } else if (tag == SwitchRecorder.COMMAND) {
          return new Command(module, in.u64(), in.u64(), in.u64(), in.message());
        }
        FlowMod command = FlowMod.decode(in.message());
        return new Abstention(command.match(), !command.command().deletes());
      }
    };
  }
}
