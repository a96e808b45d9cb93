package org.netengine.netip.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The strings and integers at the top level of a JSON object. */
public final class JsonObject {
  /** A backend that reports an exception carelessly must still be understood. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
          .build();

  private final Map<String, String> strings = new HashMap<>();
  private final Map<String, Long> integers = new HashMap<>();

  private JsonObject() {}

  /** It has no members if the payload is not a JSON object. */
  public static JsonObject parse(byte[] payload) {
    JsonObject object = new JsonObject();
    try (JsonParser in = FACTORY.createParser(new String(payload, StandardCharsets.UTF_8))) {
      if (in.nextToken() == JsonToken.START_OBJECT) {
        object.readMembers(in);
      }
      return object;
    } catch (IOException e) {
      return new JsonObject();
    }
  }

  private void readMembers(JsonParser in) throws IOException {
    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
      switch (in.nextToken()) {
        case VALUE_STRING -> strings.putIfAbsent(key, in.getText());
        case VALUE_NUMBER_INT -> integers.putIfAbsent(key, in.getBigIntegerValue().longValue());
        default -> in.skipChildren();
      }
    }
  }

  public Optional<String> string(String key) {
    return Optional.ofNullable(strings.get(key));
  }

  /** The low 64 bits, or 0 if there is none. */
  public long integer(String key) {
    return integers.getOrDefault(key, 0L);
  }

  public static String quote(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
