package org.netengine.launcher.watch;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.netengine.flow.match.IpProtocol;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Sighting;

/**
 * A pcap file in which the OpenFlow messages are made-up TCP connections to port 6653: one from
 * each switch to the core, and one from the core to each module for each switch.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is allocated whole.
public final class Capture implements Closeable {
  private static final int MAGIC = 0xA1B2C3D4;
  private static final int RAW_IP = 101;
  private static final int RECORD_HEADER = 16;
  private static final int IP_HEADER = 20;
  private static final int TCP_HEADER = 20;
  private static final int PUSH_AND_ACK = 0x5018;
  private static final int MAX_SEGMENT = 32_768;
  private static final int OPENFLOW_PORT = 6653;
  private static final int FIRST_CLIENT_PORT = 40_000;
  private static final int CLIENT_PORTS = 20_000;

  /** 127.0.0.1 */
  private static final int CORE = 0x7F000001;

  /** 127.1.0.0, with the low half of the datapath id. */
  private static final int SWITCHES = 0x7F010000;

  /** 127.2.0.0, with the module's id. */
  private static final int MODULES = 0x7F020000;

  private record End(int address, int port) {}

  private record Way(End from, End to) {}

  private final OutputStream file;
  private final Map<DatapathId, Integer> clientPorts = new HashMap<>();
  private final Map<Way, Integer> bytesSent = new HashMap<>();

  public Capture(OutputStream file) throws IOException {
    this.file = file;
    file.write(
        ByteBuffer.allocate(24)
            .putInt(MAGIC)
            .putChar((char) 2)
            .putChar((char) 4)
            .putLong(0)
            .putInt(0xFFFF)
            .putInt(RAW_IP)
            .array());
  }

  /**
   * Each record is written whole and at once, so the file is valid whenever the program is stopped.
   */
  public void add(Sighting seen, Instant at) throws IOException {
    Way way = wayOf(seen);
    byte[] openFlow = seen.message().payload();
    for (int from = 0; from < openFlow.length; from += MAX_SEGMENT) {
      file.write(
          record(
              way,
              Arrays.copyOfRange(openFlow, from, Math.min(openFlow.length, from + MAX_SEGMENT)),
              at));
    }
  }

  private Way wayOf(Sighting seen) {
    DatapathId datapath = seen.message().datapath();
    int port =
        clientPorts.computeIfAbsent(
            datapath, unused -> FIRST_CLIENT_PORT + clientPorts.size() % CLIENT_PORTS);
    boolean ofShim = seen.direction().isOfShim();
    End core = new End(CORE, ofShim ? OPENFLOW_PORT : port);
    End peer =
        ofShim
            ? new End(SWITCHES | (char) datapath.value(), port)
            : new End(MODULES | (char) seen.message().module().value(), OPENFLOW_PORT);
    return seen.direction().isToCore() ? new Way(peer, core) : new Way(core, peer);
  }

  /** The checksums stay 0, as in a capture from a card that computes them. */
  private byte[] record(Way way, byte[] segment, Instant at) {
    int length = IP_HEADER + TCP_HEADER + segment.length;
    int sequence = bytesSent.merge(way, segment.length, Integer::sum) - segment.length;
    int acknowledged = bytesSent.getOrDefault(new Way(way.to, way.from), 0);
    ByteBuffer record = ByteBuffer.allocate(RECORD_HEADER + length);
    record
        .putInt((int) at.getEpochSecond())
        .putInt(at.get(ChronoField.MICRO_OF_SECOND))
        .putInt(length)
        .putInt(length);
    record
        .putInt(0x45 << 24 | length)
        .putInt(0)
        .put((byte) 64)
        .put((byte) IpProtocol.TCP)
        .putChar((char) 0);
    record.putInt(way.from.address).putInt(way.to.address);
    record
        .putChar((char) way.from.port)
        .putChar((char) way.to.port)
        .putInt(sequence + 1)
        .putInt(acknowledged + 1);
    return record.putInt(PUSH_AND_ACK << 16 | 0xFFFF).putInt(0).put(segment).array();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
