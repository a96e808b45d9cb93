package org.netengine.hive.insight;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.HiveStatus;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.model.Handler;

/** What has happened on this engine: its column of the traffic matrix, and its handlers' calls. */
public final class TrafficMeter {
  private static final int MAX_FAILURE_LENGTH = 500;

  private static final class Volume {
    long messages;
    long bytes;
  }

  private static final class Calls {
    final Map<String, Long> caused = new TreeMap<>();
    long count;
    long failures;
    long nanos;
    String lastFailure = "";
  }

  private final Map<String, Volume> byEngine = new TreeMap<>();
  private final Map<String, Calls> byHandler = new HashMap<>();
  private long moves;

  public void received(EngineId from, Envelope letter) {
    Volume volume = byEngine.computeIfAbsent(from.name(), unused -> new Volume());
    volume.messages++;
    volume.bytes += letter.draft().body().length;
  }

  public void called(Handler handler, Set<String> kinds, long nanos) {
    Calls calls = callsOf(handler);
    calls.count++;
    calls.nanos += nanos;
    kinds.forEach(kind -> calls.caused.merge(kind, 1L, Long::sum));
  }

  public void failed(Handler handler, String cause) {
    Calls calls = callsOf(handler);
    calls.count++;
    calls.failures++;
    calls.lastFailure = cause.substring(0, Math.min(cause.length(), MAX_FAILURE_LENGTH));
  }

  private Calls callsOf(Handler handler) {
    return byHandler.computeIfAbsent(handler.name(), unused -> new Calls());
  }

  public void moved() {
    moves++;
  }

  long moves() {
    return moves;
  }

  List<HiveStatus.Traffic> traffic(String self) {
    return byEngine.entrySet().stream()
        .map(
            it ->
                new HiveStatus.Traffic(
                    it.getKey(), self, it.getValue().messages, it.getValue().bytes))
        .toList();
  }

  HiveStatus.Handler status(Handler handler) {
    Calls calls = callsOf(handler);
    return new HiveStatus.Handler(
        handler.name(),
        handler.trigger(),
        handler.needs(),
        calls.count,
        calls.failures,
        calls.nanos,
        new TreeMap<>(calls.caused),
        calls.lastFailure);
  }
}
