package org.netengine.management.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.network.Incidents;
import org.netengine.management.socket.RefusedRequest.Reason;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers each frame with exactly one, whatever it holds. */
final class RequestDispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(RequestDispatcher.class);

  private static final int LENGTH_AT = 2;
  private static final int IDS_AT = 4;

  private final ConfigValues values;
  private final RuleRequests rules;
  private final ClusterRequests cluster;
  private final Incidents incidents;
  private final ObjectMapper json =
      JsonMapper.builder()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  RequestDispatcher(
      ConfigValues values, RuleRequests rules, ClusterRequests cluster, Incidents incidents) {
    this.cluster = cluster;
    this.rules = rules;
    this.values = values;
    this.incidents = incidents;
  }

  byte[] answer(byte[] frame) {
    String command = "";
    ObjectNode reply;
    try {
      JsonNode request = parse(frame);
      command = text(request, "command");
      reply = run(command, request.path("parameters"));
    } catch (RefusedRequest refusal) {
      reply = error(command, refusal);
    } catch (RuntimeException e) {
      LOG.error("A management request failed", e);
      reply = error(command, new RefusedRequest(Reason.INTERNAL_ERROR, "the engine failed: " + e));
    }
    return frame(frame, reply.toString().getBytes(UTF_8));
  }

  private ObjectNode run(String command, JsonNode parameters) throws RefusedRequest {
    ObjectNode result = json.createObjectNode();
    switch (command) {
      case "ping" -> {
        return message("pong", result);
      }
      case "get-configvalue" -> {
        String pid = text(parameters, "pid");
        String key = text(parameters, "key");
        result.put("pid", pid).put("key", key).put("value", values.get(pid, key));
      }
      case "set-configvalue" -> {
        String pid = text(parameters, "pid");
        String key = text(parameters, "key");
        Optional<CompositionStatus> status = values.set(pid, key, text(parameters, "value"));
        result
            .put("pid", pid)
            .put("key", key)
            .put(
                "state",
                status.flatMap(CompositionStatus::waiting).isPresent() ? "waiting" : "active");
        status
            .map(CompositionStatus::missing)
            .orElse(List.of())
            .forEach(result.putArray("missing")::add);
      }
      case "add-rule" -> rules.add(parameters, result);
      case "remove-rule" -> rules.remove(text(parameters, "name"), result);
      case "list-rules" -> rules.list(result);
      case "list-engines" -> cluster.list(result);
      case "migrate" ->
          cluster.migrate(
              text(parameters, "switch"),
              text(parameters, "engine"),
              parameters.has("via") ? Optional.of(text(parameters, "via")) : Optional.empty(),
              result);
      default ->
          throw new RefusedRequest(
              Reason.UNKNOWN_COMMAND,
              "there is no command '"
                  + command
                  + "'; known: ping, get-configvalue, set-configvalue, add-rule, remove-rule, list-rules, list-engines, migrate");
    }
    return message(command + "-result", result);
  }

  private ObjectNode error(String command, RefusedRequest refusal) {
    incidents.report("management_refused", () -> "a request got " + refusal.reason());
    return message(
        "error-result",
        json.createObjectNode()
            .put("reason", refusal.reason())
            .put("origin", command)
            .put("message", refusal.getMessage()));
  }

  private ObjectNode message(String command, ObjectNode parameters) {
    return json.createObjectNode().put("command", command).set("parameters", parameters);
  }

  private static String text(JsonNode object, String name) throws RefusedRequest {
    if (!object.path(name).isTextual()) {
      throw new RefusedRequest(
          Reason.MALFORMED_REQUEST, "'" + name + "' is missing, or is not a string");
    }
    return object.path(name).textValue();
  }

  private JsonNode parse(byte[] frame) throws RefusedRequest {
    try {
      MessageType type = Message.decode(isLong(frame) ? withoutPayload(frame) : frame).type();
      if (type != MessageType.MGMT) {
        throw new RefusedRequest(
            Reason.MALFORMED_REQUEST, "this port takes MGMT messages, not " + type);
      }
      return json.readTree(frame, Message.HEADER_LENGTH, frame.length - Message.HEADER_LENGTH);
    } catch (MalformedMessageException e) {
      throw new RefusedRequest(Reason.MALFORMED_REQUEST, String.valueOf(e.getMessage()));
    } catch (IOException e) {
      String cause = e instanceof JacksonException bad ? bad.getOriginalMessage() : e.getMessage();
      throw new RefusedRequest(Reason.MALFORMED_REQUEST, "the payload is not JSON: " + cause);
    }
  }

  /** The length field cannot describe such a payload, so the frame's end is the payload's. */
  private static boolean isLong(byte[] frame) {
    return frame.length > Message.HEADER_LENGTH + Message.MAX_PAYLOAD;
  }

  private static byte[] withoutPayload(byte[] frame) {
    return ByteBuffer.wrap(Arrays.copyOf(frame, Message.HEADER_LENGTH))
        .putChar(LENGTH_AT, (char) 0)
        .array();
  }

  private static byte[] frame(byte[] request, byte[] payload) {
    ByteBuffer reply =
        ByteBuffer.allocate(Message.HEADER_LENGTH + payload.length)
            .put(Messages.management(0, ModuleId.NONE, "").encode())
            .put(payload)
            .putChar(LENGTH_AT, (char) Math.min(payload.length, Message.MAX_PAYLOAD));
    if (request.length >= Message.HEADER_LENGTH) {
      reply.put(IDS_AT, request, IDS_AT, Message.HEADER_LENGTH - IDS_AT);
    }
    return reply.array();
  }
}
