package org.netengine.management.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.netengine.api.flows.Finding;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.FlowDatabase;
import org.netengine.api.flows.Hop;
import org.netengine.api.topology.Switch;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.management.text.Text;

/** The topology, and the flows across it. */
public final class NetworkJson {
  private NetworkJson() {}

  static ObjectNode port(SwitchPort port) {
    return Json.object()
        .put("datapath", port.datapath().toString())
        .put("port", Integer.toUnsignedLong(port.port()));
  }

  public static JsonNode topology(Topology topology) {
    return Json.object()
        .putPOJO("switches", Json.array(topology.switches(), each -> oneSwitch(each, topology)))
        .putPOJO(
            "links",
            Json.array(
                topology.links(),
                link ->
                    Json.object()
                        .putPOJO("from", port(link.from()))
                        .putPOJO("to", port(link.to()))
                        .put("up", link.up())))
        .putPOJO(
            "hosts",
            Json.array(
                topology.hosts(),
                host ->
                    Json.object()
                        .put("name", host.name())
                        .put("mac", host.macText())
                        .put("ipv4", host.ipv4Text().orElse(null))
                        .putPOJO("at", port(host.port()))));
  }

  private static JsonNode oneSwitch(Switch subject, Topology topology) {
    List<SwitchPort> ports =
        subject.ports().keySet().stream()
            .map(number -> new SwitchPort(subject.id(), number))
            .sorted()
            .toList();
    return Json.object()
        .put("datapath", subject.id().toString())
        .put("name", subject.name())
        .put("connected", subject.connected())
        .putPOJO(
            "ports",
            Json.array(
                ports,
                port ->
                    Json.object()
                        .put("port", Integer.toUnsignedLong(port.port()))
                        .put("up", topology.isUp(port))
                        .put("edge", topology.isEdge(port))));
  }

  public static JsonNode flows(FlowDatabase.Listing listing) {
    return Json.object()
        .put("total", listing.total())
        .putPOJO("cutShort", Json.array(listing.cutShort(), NetworkJson::port))
        .putPOJO("flows", Json.array(listing.flows(), NetworkJson::flow));
  }

  private static ObjectNode flow(Flow flow) {
    return Json.object()
        .put("packets", flow.packets().toString())
        .put("sample", flow.sample().toString())
        .put("fate", Text.keyword(flow.fate()))
        .put("rewrite", flow.rewrite().isEmpty() ? null : flow.rewrite().toString())
        .putPOJO("owners", flow.owners())
        .putPOJO("awaited", flow.awaited())
        .putPOJO("path", Json.array(flow.path(), NetworkJson::hop));
  }

  private static JsonNode hop(Hop hop) {
    return Json.object()
        .putPOJO("in", port(hop.in()))
        .putPOJO("out", hop.out().map(NetworkJson::port).orElse(null))
        .putPOJO("modules", hop.modules());
  }

  public static JsonNode invariants(List<Finding> findings) {
    return Json.array(
        findings,
        finding ->
            Json.object()
                .put("invariant", finding.invariant())
                .put("passes", finding.passes())
                .put("obstacle", finding.obstacle().orElse(null))
                .putPOJO(
                    "violations",
                    Json.array(
                        finding.violations(),
                        violation -> flow(violation.flow()).put("certain", violation.certain())))
                .put("more", finding.more()));
  }
}
