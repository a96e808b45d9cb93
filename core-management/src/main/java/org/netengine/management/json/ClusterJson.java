package org.netengine.management.json;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;

/** A cluster as JSON. */
public final class ClusterJson {
  private ClusterJson() {}

  public static ObjectNode engines(List<ClusterControl.EngineStatus> engines, Cluster cluster) {
    ObjectNode document =
        Json.object()
            .put("self", cluster.self().map(EngineId::name).orElse(null))
            .put("leader", cluster.leader().map(EngineId::name).orElse(null));
    ArrayNode list = document.putArray("engines");
    for (ClusterControl.EngineStatus engine : engines) {
      ObjectNode entry =
          list.addObject()
              .put("name", engine.id().name())
              .put("address", engine.address())
              .put("draining", engine.draining());
      ArrayNode switches = entry.putArray("switches");
      engine
          .switches()
          .forEach(
              (id, epoch) ->
                  switches.addObject().put("datapath", id.toString()).put("epoch", epoch));
    }
    return document;
  }
}
