package org.netengine.bench;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.netengine.emulator.EmulatedSwitch;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.ShimClient;
import org.netengine.netip.client.ShimListener;
import org.netengine.testing.Sequence;

/**
 * An emulated switch behind a shim of its own, with 1,000 numbered packets a second arriving on
 * port 1.
 */
final class NumberedTraffic implements ShimListener, EmulatedSwitch.Wiring, AutoCloseable {
  private static final DatapathId ID = new DatapathId(1);
  private static final byte[] FRAME =
      Packets.of(Match.parse("eth_type=0x800,ip_proto=17,udp_dst=9").value(), new byte[22]).bytes();

  /** A packet that left, and when. */
  record Departure(int number, int port, long at) {}

  private final EmulatedSwitch device =
      new EmulatedSwitch(ID.value(), Version.OF_13, 4, this, System::nanoTime);
  private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
  private final List<Departure> departures = new ArrayList<>();
  private final ShimClient shim;
  private int sent;

  @SuppressWarnings(
      "FutureReturnValueIgnored") // If it stops, the benchmark waits in vain and says so.
  NumberedTraffic(CoreAddress core) {
    shim = new ShimClient(core, "bench", List.of(Protocol.openFlow(Version.OF_13.wire())), this);
    shim.start();
    sender.scheduleAtFixedRate(this::send, 1, 1, TimeUnit.MILLISECONDS);
  }

  private synchronized void send() {
    device.fromPort(1, ByteBuffer.wrap(FRAME.clone()).putInt(FRAME.length - 4, sent++).array());
  }

  /** The number of the next packet. */
  synchronized int mark() {
    return sent;
  }

  /** Waits for the first packet from a mark on to leave by a port. */
  Departure awaitDeparture(int from, int port) throws InterruptedException {
    Bench.await("a packet on port " + port, () -> firstDeparture(from, port).isPresent());
    return firstDeparture(from, port).orElseThrow();
  }

  private synchronized Optional<Departure> firstDeparture(int from, int port) {
    Departure first = null;
    for (int i = departures.size() - 1; i >= 0 && departures.get(i).number >= from; i--) {
      first = departures.get(i).port == port ? departures.get(i) : first;
    }
    return Optional.ofNullable(first);
  }

  /** Counts from a mark up to now, once a later packet has left by the port. */
  Sequence.Tally tallySince(int from, int port) throws InterruptedException {
    int end = mark();
    awaitDeparture(end, port);
    List<Integer> numbers;
    synchronized (this) {
      numbers =
          departures.stream()
              .map(Departure::number)
              .filter(number -> number >= from && number < end)
              .toList();
    }
    long distinct = numbers.stream().distinct().count();
    long reordered =
        IntStream.range(1, numbers.size()).filter(i -> numbers.get(i) < numbers.get(i - 1)).count();
    return new Sequence.Tally(
        end - from, end - from - distinct, numbers.size() - distinct, reordered);
  }

  @Override
  public synchronized void attached() {
    shim.switchUp(ID, device.features(0));
  }

  @Override
  public synchronized void toSwitch(Message message) {
    device.fromController(message.payload());
  }

  @Override
  public void toController(byte[] message) {
    shim.send(ID, message);
  }

  @Override
  public synchronized void toPort(int port, byte[] frame) {
    departures.add(
        new Departure(ByteBuffer.wrap(frame).getInt(frame.length - 4), port, System.nanoTime()));
  }

  @Override
  public void close() {
    sender.shutdownNow();
    shim.close();
  }
}
