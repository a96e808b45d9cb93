package org.netengine.caos.replica;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.netengine.api.forwarding.Emission.Source;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Where frames have lately come to the engine, since a module may send one on from any switch and
 * name any port. One that is forgotten counts as of unknown origin, which is the safe side.
 */
final class PacketSources {
  private static final long RETENTION = Duration.ofSeconds(10).toNanos();
  private static final int MAX_FRAMES = 65_536;
  private static final int MAX_PORTS = 256;
  private static final int MAX_BUFFERS = 4096;

  /** More than any headers. A switch that buffers a packet sends no more as a rule. */
  private static final int BUFFERED_BYTES = 2048;

  private record Sighting(Source source, long at) {}

  private record Buffer(DatapathId datapath, int id) {}

  /** Hosts choose the frames, so they must not be able to choose the hashes. */
  private final HashFunction hash =
      Hashing.sipHash24(new SecureRandom().nextLong(), new SecureRandom().nextLong());

  /** In both, the oldest come first. */
  private final Map<Long, List<Sighting>> byFrame = new LinkedHashMap<>();

  private final Map<Buffer, PacketIn> buffers = new LinkedHashMap<>();

  void add(Packet packet, Source source, long now) {
    long key = hash.hashBytes(packet.bytes()).asLong();
    List<Sighting> known = byFrame.remove(key);
    List<Sighting> sightings = known == null ? new ArrayList<>(1) : known;
    sightings.removeIf(it -> it.source.equals(source) || now - it.at > RETENTION);
    if (sightings.size() == MAX_PORTS) {
      sightings.remove(0);
    }
    sightings.add(new Sighting(source, now));
    byFrame.put(key, sightings);
    trim(byFrame, MAX_FRAMES);
  }

  /** The port that the packet names, if it did come from there, or else all that it came from. */
  List<Source> of(DatapathId datapath, Packet packet, long now) {
    List<Source> all =
        byFrame.getOrDefault(hash.hashBytes(packet.bytes()).asLong(), List.of()).stream()
            .filter(it -> now - it.at <= RETENTION)
            .map(Sighting::source)
            .toList();
    SwitchPort named = new SwitchPort(datapath, packet.inPort());
    List<Source> confirmed = all.stream().filter(it -> it.port().equals(named)).toList();
    return confirmed.isEmpty() ? all : confirmed;
  }

  /** Keeps an event whose packet is in a buffer, and returns what is kept of it. */
  PacketIn addBuffer(DatapathId datapath, PacketIn event) {
    Packet packet = event.packet();
    PacketIn kept =
        packet.bytes().length <= BUFFERED_BYTES
            ? event
            : new PacketIn(
                new Packet(Arrays.copyOf(packet.bytes(), BUFFERED_BYTES), packet.inPort()),
                event.bufferId(),
                event.totalLength(),
                event.miss(),
                event.table(),
                event.cookie(),
                event.metadata());
    Buffer buffer = new Buffer(datapath, event.bufferId());
    buffers.remove(buffer);
    buffers.put(buffer, kept);
    trim(buffers, MAX_BUFFERS);
    return kept;
  }

  @Nullable PacketIn buffered(DatapathId datapath, int id) {
    return buffers.get(new Buffer(datapath, id));
  }

  private static void trim(Map<?, ?> oldestFirst, int limit) {
    if (oldestFirst.size() > limit) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }
}
