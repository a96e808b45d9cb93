package org.netengine.hive.post;

import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.netengine.api.network.Incidents;
import org.netengine.hive.model.Program;

/** What the parts of one hive share. */
public record Site(
    String module,
    Program program,
    Scheduler scheduler,
    Peers peers,
    Incidents incidents,
    RandomGenerator random) {

  public void report(String kind, Supplier<String> detail) {
    incidents.report(kind, () -> module + ": " + detail.get());
  }
}
