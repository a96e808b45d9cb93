package org.netengine.management.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.management.json.Json;
import org.netengine.management.text.Text;

/** Whether the engine does its job. */
final class Health {
  private static final long LOOP_SECONDS = 5;

  private Health() {}

  static Reply of(Sources sources) {
    try {
      sources.network().loop().submit(() -> true).orTimeout(LOOP_SECONDS, TimeUnit.SECONDS).join();
    } catch (CompletionException e) {
      return down(sources, "the event loop does not answer");
    }
    if (sources.network().cluster().filter(it -> it.self().isEmpty()).isPresent()) {
      return down(sources, "the engine is cut off from ZooKeeper, and commands no switch");
    }
    CompositionStatus status = sources.composer().status();
    if (status.active().isEmpty()) {
      return down(sources, "no specification is loaded, so every packet is dropped");
    }
    Stream<String> modules =
        status.roles().entrySet().stream()
            .filter(
                module ->
                    module.getValue() == CompositionStatus.Role.ABSENT
                        || module.getValue() == CompositionStatus.Role.FAILED)
            .map(module -> "module " + module.getKey() + " is " + Text.keyword(module.getValue()));
    List<String> problems = withJournals(modules, sources);
    return reply(HttpResponseStatus.OK, problems.isEmpty() ? "ok" : "degraded", problems);
  }

  private static List<String> withJournals(Stream<String> problems, Sources sources) {
    return Stream.concat(problems, sources.store().problems().stream()).toList();
  }

  private static Reply down(Sources sources, String cause) {
    return reply(
        HttpResponseStatus.SERVICE_UNAVAILABLE, "down", withJournals(Stream.of(cause), sources));
  }

  private static Reply reply(HttpResponseStatus code, String status, List<String> problems) {
    return Reply.json(code, Json.object().put("status", status).putPOJO("problems", problems));
  }
}
