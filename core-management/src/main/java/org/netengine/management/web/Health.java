package org.netengine.management.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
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
      return down("the event loop does not answer");
    }
    if (sources.network().cluster().filter(it -> it.self().isEmpty()).isPresent()) {
      return down("the engine is cut off from ZooKeeper, and commands no switch");
    }
    CompositionStatus status = sources.composer().status();
    if (status.active().isEmpty()) {
      return down("no specification is loaded, so every packet is dropped");
    }
    List<String> problems =
        status.roles().entrySet().stream()
            .filter(
                module ->
                    module.getValue() == CompositionStatus.Role.ABSENT
                        || module.getValue() == CompositionStatus.Role.FAILED)
            .map(module -> "module " + module.getKey() + " is " + Text.keyword(module.getValue()))
            .toList();
    return reply(HttpResponseStatus.OK, problems.isEmpty() ? "ok" : "degraded", problems);
  }

  private static Reply down(String cause) {
    return reply(HttpResponseStatus.SERVICE_UNAVAILABLE, "down", List.of(cause));
  }

  private static Reply reply(HttpResponseStatus code, String status, List<String> problems) {
    return Reply.json(code, Json.object().put("status", status).putPOJO("problems", problems));
  }
}
