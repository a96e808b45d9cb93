package org.netengine.management.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.netengine.api.hive.HiveStatus;

/** The hive applications. */
public final class HiveJson {
  private HiveJson() {}

  public static JsonNode hives(List<HiveStatus> hives) {
    return Json.array(
        hives,
        hive ->
            Json.object()
                .put("module", hive.module())
                .put("application", hive.application())
                .put("bytes", hive.bytes())
                .put("bytesBetweenEngines", hive.bytesBetweenEngines())
                .putPOJO("centralised", hive.centralised().orElse(null))
                .putPOJO("engines", hive.engines())
                .putPOJO("traffic", hive.traffic())
                .putPOJO("handlers", hive.handlers())
                .putPOJO("busiestBees", hive.busiestBees()));
  }
}
