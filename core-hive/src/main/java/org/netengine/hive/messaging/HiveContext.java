package org.netengine.hive.messaging;

import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.netengine.api.network.Incidents;
import org.netengine.hive.model.HandlerRegistry;

/** What the parts of one hive share. */
public record HiveContext(
    String module,
    HandlerRegistry program,
    HiveScheduler scheduler,
    HivePeers peers,
    Incidents incidents,
    RandomGenerator random) {

  public void report(String kind, Supplier<String> detail) {
    incidents.report(kind, () -> module + ": " + detail.get());
  }
}
