package org.netengine.management.socket;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.Map;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleText;
import org.netengine.api.topology.TopologyService;
import org.netengine.management.json.EndToEndJson;
import org.netengine.management.json.Json;
import org.netengine.management.socket.RefusedRequest.Reason;

/** The commands for end-to-end rules. */
public final class RuleRequests {
  private final EndToEndRules rules;
  private final TopologyService topology;

  public RuleRequests(EndToEndRules rules, TopologyService topology) {
    this.rules = rules;
    this.topology = topology;
  }

  void add(JsonNode parameters, ObjectNode result) throws RefusedRequest {
    Map<String, String> words = new HashMap<>();
    for (Map.Entry<String, JsonNode> word : parameters.properties()) {
      if (!word.getValue().isValueNode() || word.getValue().isNull()) {
        throw new RefusedRequest(
            Reason.MALFORMED_REQUEST,
            "'" + word.getKey() + "' must be a string, a number or a boolean");
      }
      words.put(word.getKey(), word.getValue().asText());
    }
    try {
      result.setAll(EndToEndJson.rule(rules.add(RuleText.parse(words, topology.current()))));
    } catch (RuleException e) {
      throw new RefusedRequest(Reason.INVALID_RULE, String.valueOf(e.getMessage()));
    }
  }

  void remove(String name, ObjectNode result) throws RefusedRequest {
    if (!rules.remove(name)) {
      throw new RefusedRequest(Reason.UNKNOWN_RULE, "there is no rule '" + name + "'");
    }
    result.put("name", name);
  }

  void list(ObjectNode result) {
    result.set("rules", Json.array(rules.list(), EndToEndJson::rule));
  }
}
