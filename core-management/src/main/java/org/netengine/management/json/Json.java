package org.netengine.management.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.function.Function;

/** Makes and writes JSON. */
public final class Json {
  /** In ASCII alone, no peer's name can steer a terminal. */
  private static final JsonMapper MAPPER =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private Json() {}

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static <T> ArrayNode array(Collection<T> items, Function<T, ? extends JsonNode> each) {
    return MAPPER.createArrayNode().addAll(items.stream().map(each).toList());
  }

  public static ArrayNode texts(Collection<?> items) {
    return array(items, item -> TextNode.valueOf(item.toString()));
  }

  static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }

  public static String write(JsonNode document) {
    try {
      return MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(document);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
