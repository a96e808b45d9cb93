package org.netengine.management.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.TreeSet;
import org.netengine.api.composition.Activity;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.routing.PendingRequest;
import org.netengine.netip.DatapathId;

/** What is attached to the engine, and the rules that it holds. */
public final class EngineJson {
  private EngineJson() {}

  public static JsonNode switches(List<SwitchStatus> switches) {
    return Json.array(
        switches,
        status ->
            Json.object()
                .put("datapath", status.datapath().toString())
                .put("openFlow", status.version().toString())
                .put("shim", status.shim())
                .put("ports", status.ports())
                .put("mode", status.direct() ? "direct" : "composed")
                .putPOJO("modules", status.modules())
                .put("moduleRules", status.moduleRules())
                .put("composedRules", status.composedRules())
                .put("inFlight", status.inFlight()));
  }

  public static JsonNode modules(
      List<ModuleInfo> modules, CompositionStatus status, Activity activity) {
    return Json.array(
        modules,
        module -> {
          Activity.Answers answers = activity.answersOf(module.name());
          return Json.object()
              .put("name", module.name())
              .put("id", Integer.toUnsignedLong(module.id().value()))
              .put("backend", module.backend())
              .putPOJO("openFlow", Json.texts(new TreeSet<>(module.versions())))
              .put("connected", module.connected())
              .put("role", CompositionJson.role(status, module.name()))
              .put("silentSeconds", Json.seconds(module.silence()))
              .put("answers", answers.count())
              .put("answerSeconds", Json.seconds(answers.total()));
        });
  }

  public static JsonNode rules(
      DatapathId datapath, List<ModuleRule> ofModules, List<ComposedRule> composed) {
    return Json.object()
        .put("datapath", datapath.toString())
        .putPOJO("moduleRules", Json.array(ofModules, EngineJson::rule))
        .putPOJO("composedRules", Json.array(composed, EngineJson::rule));
  }

  private static JsonNode rule(ModuleRule rule) {
    return Json.object()
        .put("module", rule.module())
        .put("table", rule.table())
        .put("priority", rule.priority())
        .put("match", rule.match().toString())
        .put("instructions", rule.instructions())
        .put("cookie", "0x" + Long.toHexString(rule.cookie()))
        .put("idleTimeout", rule.idleTimeout())
        .put("hardTimeout", rule.hardTimeout())
        .put("packets", rule.packets())
        .put("bytes", rule.bytes());
  }

  static JsonNode rule(ComposedRule rule) {
    return Json.object()
        .put("match", rule.match().toString())
        .put("actions", rule.actions())
        .putPOJO("decidedBy", rule.decidedBy())
        .put("packets", rule.packets());
  }

  public static JsonNode requests(List<PendingRequest> requests) {
    return Json.array(
        requests,
        request ->
            Json.object()
                .put("datapath", request.datapath().toString())
                .put("asker", request.asker())
                .put("request", request.kind().name())
                .put("askerXid", Integer.toUnsignedLong(request.askerXid()))
                .put("switchXid", Integer.toUnsignedLong(request.switchXid()))
                .put("ageSeconds", Json.seconds(request.age())));
  }

  public static JsonNode incidents(Incidents incidents) {
    ObjectNode counts = Json.object();
    incidents.counts().forEach(counts::put);
    return counts;
  }
}
