package org.netengine.management.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.netengine.api.composition.Composer;
import org.netengine.api.flows.QueryException;
import org.netengine.api.network.Network;
import org.netengine.api.topology.Topology;
import org.netengine.management.json.CompositionJson;
import org.netengine.management.json.EngineJson;
import org.netengine.management.json.HiveJson;
import org.netengine.management.json.Json;
import org.netengine.management.json.NetworkJson;
import org.netengine.management.trace.NetworkTrace;
import org.netengine.management.trace.PacketText;

/** What each path answers. Calls may block. */
final class WebRoutes {
  private static final int DEFAULT_FLOWS = 200;
  private static final int MAX_FLOWS = 10_000;

  private static final Map<String, String> CONTENT_TYPES =
      Map.of(
          "html",
          "text/html; charset=utf-8",
          "css",
          "text/css",
          "js",
          "text/javascript",
          "svg",
          "image/svg+xml");
  private static final Pattern FILE = Pattern.compile("/([a-z.]+\\.(html|css|js|svg))");

  private final Sources sources;

  WebRoutes(Sources sources) {
    this.sources = sources;
  }

  Reply answer(String uri) throws IOException {
    try {
      QueryStringDecoder request =
          new QueryStringDecoder(uri, StandardCharsets.UTF_8, true, 16, true);
      return answer(request.path(), request.parameters());
    } catch (QueryException e) {
      return Reply.json(
          HttpResponseStatus.BAD_REQUEST,
          Json.object().put("error", e.getMessage()).put("position", e.position()));
    } catch (IllegalArgumentException e) {
      return Reply.error(HttpResponseStatus.BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  private Reply answer(String path, Map<String, List<String>> parameters)
      throws IOException, QueryException {
    Composer composer = sources.composer();
    return switch (path) {
      case "/" -> file("/index.html");
      case "/health" -> Health.of(sources);
      case "/metrics" -> Metrics.of(sources);
      case "/api/switches" -> Reply.json(EngineJson.switches(composer.switches()));
      case "/api/modules" -> Reply.json(modules());
      case "/api/incidents" -> Reply.json(EngineJson.incidents(sources.network().incidents()));
      case "/api/composition" -> Reply.json(CompositionJson.composition(composer.status()));
      case "/api/conflicts" -> Reply.json(CompositionJson.conflicts(composer.conflicts()));
      case "/api/topology" -> Reply.json(NetworkJson.topology(sources.topology().current()));
      case "/api/invariants" -> Reply.json(NetworkJson.invariants(sources.verifier().verify()));
      case "/api/hive" -> Reply.json(HiveJson.hives(sources.hives().status()));
      case "/api/flows" ->
          Reply.json(
              flows(
                  one(parameters, "query").orElse(""),
                  one(parameters, "limit").map(WebRoutes::limit).orElse(DEFAULT_FLOWS)));
      case "/api/trace" ->
          Reply.json(trace(required(parameters, "switch"), required(parameters, "packet")));
      default -> file(path);
    };
  }

  private static Optional<String> one(Map<String, List<String>> parameters, String name) {
    List<String> values = parameters.getOrDefault(name, List.of());
    if (values.size() > 1) {
      throw new IllegalArgumentException("the parameter '" + name + "' is given more than once");
    }
    return values.stream().findFirst();
  }

  private static String required(Map<String, List<String>> parameters, String name) {
    return one(parameters, name)
        .orElseThrow(() -> new IllegalArgumentException("the parameter '" + name + "' is missing"));
  }

  private static int limit(String text) {
    if (!text.matches("\\d{1,5}") || Integer.parseInt(text) > MAX_FLOWS) {
      throw new IllegalArgumentException(
          "limit must be from 0 to " + MAX_FLOWS + ", not '" + text + "'");
    }
    return Integer.parseInt(text);
  }

  private JsonNode modules() {
    Network network = sources.network();
    return EngineJson.modules(
        network.loop().submit(network::modules).join(),
        sources.composer().status(),
        sources.composer().activity());
  }

  private JsonNode flows(String query, int limit) throws QueryException {
    return NetworkJson.flows(
        query.isBlank() ? sources.flows().all(limit) : sources.flows().select(query, limit));
  }

  private JsonNode trace(String datapath, String packet) {
    Topology topology = sources.topology().current();
    return CompositionJson.trace(
        NetworkTrace.of(
            topology.datapath(datapath),
            PacketText.parse(packet),
            sources.composer().tracer(),
            topology),
        topology);
  }

  private static Reply file(String path) throws IOException {
    Matcher name = FILE.matcher(path);
    try (InputStream in =
        name.matches() ? WebRoutes.class.getResourceAsStream("/web/" + name.group(1)) : null) {
      return in == null
          ? Reply.error(HttpResponseStatus.NOT_FOUND, "there is no such route")
          : new Reply(
              HttpResponseStatus.OK,
              Objects.requireNonNull(CONTENT_TYPES.get(name.group(2))),
              in.readAllBytes());
    }
  }
}
