package org.netengine.management.json;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import org.netengine.api.paths.RuleStatus;
import org.netengine.api.paths.RuleText;

/** End-to-end rules, for the console and the management socket alike. */
public final class EndToEndJson {
  private EndToEndJson() {}

  public static ObjectNode rule(RuleStatus status) {
    ObjectNode document = Json.object();
    RuleText.format(status.rule()).forEach(document.putObject("rule")::put);
    document.put("state", status.state().name().toLowerCase(Locale.ROOT));
    document.set("problems", Json.texts(status.problems()));
    document.set("paths", Json.array(status.paths(), Json::texts));
    document.set("yieldsTo", Json.texts(status.yieldsTo()));
    document.set("mergedWith", Json.texts(status.mergedWith()));
    status
        .count()
        .ifPresent(
            count ->
                document
                    .putObject("count")
                    .put("packets", count.packets())
                    .put("bytes", count.bytes())
                    .set("switches", Json.texts(count.switches())));
    return document;
  }
}
