package org.netengine.management.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.ConflictGroup;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Specification;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.management.text.ConditionText;
import org.netengine.management.text.Text;
import org.netengine.management.text.TraceReport;
import org.netengine.management.trace.NetworkTrace;

/** The specification, and what came of it. */
public final class CompositionJson {
  private CompositionJson() {}

  public static JsonNode composition(CompositionStatus status) {
    return Json.object()
        .putPOJO("active", status.active().map(it -> specification(it, status)).orElse(null))
        .putPOJO("waiting", status.waiting().map(it -> specification(it, status)).orElse(null))
        .putPOJO("missing", status.missing());
  }

  static String role(CompositionStatus status, String module) {
    return Optional.ofNullable(status.roles().get(module)).map(Text::keyword).orElse("undeclared");
  }

  private static JsonNode specification(Specification specification, CompositionStatus status) {
    return Json.object()
        .put("source", specification.source())
        .putPOJO(
            "modules",
            Json.array(
                specification.modules(),
                module ->
                    Json.object()
                        .put("name", module.name())
                        .put("role", role(status, module.name()))
                        .put("condition", condition(module.condition()))))
        .putPOJO("composition", node(specification.composition()));
  }

  private static @Nullable String condition(Condition condition) {
    return condition.equals(Condition.ALWAYS) ? null : ConditionText.of(condition);
  }

  private static ObjectNode node(Node node) {
    if (node instanceof Node.Call call) {
      return Json.object()
          .put("type", "call")
          .put("module", call.module())
          .put("veto", call.veto())
          .put("condition", condition(call.condition()));
    } else if (node instanceof Node.Sequence sequence) {
      return Json.object()
          .put("type", "sequence")
          .putPOJO("parts", Json.array(sequence.steps(), CompositionJson::node));
    } else if (node instanceof Node.Parallel parallel) {
      return Json.object()
          .put("type", "parallel")
          .put("policy", Text.keyword(parallel.policy()))
          .putPOJO(
              "parts",
              Json.array(parallel.arms(), arm -> node(arm.node()).put("priority", arm.priority())));
    }
    Node.Branch branch = (Node.Branch) node;
    return Json.object()
        .put("type", "branch")
        .put("condition", ConditionText.of(branch.condition()))
        .putPOJO("parts", List.of(node(branch.then()), node(branch.otherwise())));
  }

  public static JsonNode conflicts(List<ConflictGroup> groups) {
    return Json.array(
        groups,
        group ->
            Json.object()
                .put("count", group.count())
                .put("policy", Text.keyword(group.latest().policy()))
                .putPOJO(
                    "sides",
                    Json.array(
                        group.latest().sides(),
                        side -> verdict(side.verdict()).put("won", side.won())))
                .put("ageSeconds", Json.seconds(group.age()))
                .put("datapath", group.datapath().toString())
                .put("packets", group.packets()));
  }

  private static ObjectNode verdict(Verdict verdict) {
    return Json.object().putPOJO("modules", verdict.modules()).put("verdict", verdict.describe());
  }

  public static JsonNode trace(NetworkTrace journey, Topology topology) {
    return Json.object()
        .putPOJO("lines", TraceReport.lines(journey, topology))
        .putPOJO("hops", Json.array(journey.hops(), CompositionJson::hop));
  }

  private static JsonNode hop(NetworkTrace.Hop hop) {
    Explanation why = hop.explanation();
    return Json.object()
        .putPOJO("in", NetworkJson.port(new SwitchPort(hop.datapath(), hop.packet().inPort())))
        .put("packet", hop.packet().toString())
        .putPOJO("result", verdict(why.result()))
        .putPOJO("awaited", why.awaited())
        .putPOJO("rule", why.rule().map(EngineJson::rule).orElse(null))
        .putPOJO(
            "exits",
            Json.array(
                hop.exits(),
                exit -> NetworkJson.port(exit.from()).put("fate", Text.keyword(exit.fate()))));
  }
}
