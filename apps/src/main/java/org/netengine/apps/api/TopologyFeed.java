package org.netengine.apps.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Switch.PortState;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.netip.DatapathId;

/** Puts the engine's TOPOLOGY messages together. */
final class TopologyFeed {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Map<DatapathId, Map<Integer, PortState>> ports = new HashMap<>();
  private final Map<SwitchPort, Link> links = new HashMap<>();
  private final TopologyApp app;

  TopologyFeed(TopologyApp app) {
    this.app = app;
  }

  void take(DatapathId datapath, byte[] payload) {
    JsonNode news = parse(payload);
    if (news.path("version").asInt() != 1 || !news.path("event").asText().equals("ports")) {
      return;
    }
    Map<Integer, PortState> states = ports.computeIfAbsent(datapath, unused -> new HashMap<>());
    for (JsonNode entry : news.path("ports")) {
      SwitchPort port = new SwitchPort(datapath, (int) entry.path("port").asLong());
      states.put(port.port(), new PortState(isUp(entry), 0));
      if (entry.path("state").asText().equals("removed")) {
        states.remove(port.port());
      }
      links.remove(port);
      if (entry.has("link")) {
        JsonNode link = entry.path("link");
        SwitchPort peer =
            new SwitchPort(
                DatapathId.parse(link.path("datapath").asText()), (int) link.path("port").asLong());
        links.put(port, new Link(port, peer, isUp(link)));
      }
    }
    app.topologyChanged(topology());
  }

  private static JsonNode parse(byte[] payload) {
    try {
      return JSON.readTree(payload);
    } catch (IOException e) {
      throw new UncheckedIOException("a TOPOLOGY message is not JSON", e);
    }
  }

  private static boolean isUp(JsonNode subject) {
    return subject.path("state").asText().equals("up");
  }

  void forget(DatapathId datapath) {
    ports.remove(datapath);
    links.keySet().removeIf(port -> port.datapath().equals(datapath));
    app.topologyChanged(topology());
  }

  private Topology topology() {
    return new Topology(
        ports.entrySet().stream()
            .map(
                it ->
                    new org.netengine.api.topology.Switch(
                        it.getKey(), Topology.EMPTY.name(it.getKey()), true, it.getValue()))
            .toList(),
        links.values(),
        List.of());
  }
}
