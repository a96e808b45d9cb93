package org.netengine.management.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.handler.codec.http.HttpResponseStatus;
import org.netengine.management.json.Json;

/** The answer to one request. */
@SuppressWarnings("ArrayRecordComponent") // It is only ever sent.
record Reply(HttpResponseStatus status, String contentType, byte[] body) {
  static Reply json(JsonNode document) {
    return json(HttpResponseStatus.OK, document);
  }

  static Reply json(HttpResponseStatus status, JsonNode document) {
    return new Reply(status, "application/json", (Json.write(document) + "\n").getBytes(UTF_8));
  }

  static Reply error(HttpResponseStatus status, String cause) {
    return json(status, Json.object().put("error", cause));
  }
}
