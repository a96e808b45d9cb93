package org.netengine.hive.model;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.KeyDeserializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import java.io.IOException;
import java.util.function.Function;
import org.netengine.flow.match.Match;
import org.netengine.netip.DatapathId;

/** Data as CBOR. The reader always says which class it expects: the bytes never name one. */
public final class CborCodec {
  private static final ObjectMapper CBOR = configure(new CBORMapper());
  private static final ObjectMapper JSON = configure(new ObjectMapper());

  private CborCodec() {}

  private static ObjectMapper configure(ObjectMapper mapper) {
    SimpleModule texts = new SimpleModule();
    asText(texts, DatapathId.class, DatapathId::parse);
    asText(texts, Match.class, Match::parse);
    return mapper
        .registerModule(texts)
        .setVisibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
        .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
        // Lets engines with an older and a newer form of a record run side by side.
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
  }

  private static <T> void asText(SimpleModule module, Class<T> type, Function<String, T> parse) {
    module.addSerializer(type, ToStringSerializer.instance);
    module.addDeserializer(
        type,
        new JsonDeserializer<>() {
          @Override
          public T deserialize(JsonParser parser, DeserializationContext context)
              throws IOException {
            return parse.apply(parser.getText());
          }
        });
    module.addKeyDeserializer(
        type,
        new KeyDeserializer() {
          @Override
          public Object deserializeKey(String key, DeserializationContext context) {
            return parse.apply(key);
          }
        });
  }

  public static byte[] encode(Object value) {
    try {
      return CBOR.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot write a " + value.getClass().getSimpleName() + ": " + e.getMessage(), e);
    }
  }

  public static <T> T decode(byte[] bytes, Class<T> type) {
    try {
      return CBOR.readValue(bytes, type);
    } catch (IOException e) {
      throw unreadable(type, e);
    }
  }

  /** A dictionary's key as text, which is equal for equal keys. */
  static String keyText(Object key) {
    if (key instanceof DatapathId id) {
      return "0x" + Long.toHexString(id.value());
    }
    if (key instanceof Enum<?> constant) {
      return constant.name();
    }
    return key instanceof Record ? JSON.valueToTree(key).toString() : key.toString();
  }

  static <K> K key(String text, Class<K> type) {
    try {
      return type.isRecord() && type != DatapathId.class
          ? JSON.readValue(text, type)
          : JSON.convertValue(text, type);
    } catch (IOException e) {
      throw unreadable(type, e);
    }
  }

  private static IllegalArgumentException unreadable(Class<?> type, IOException cause) {
    return new IllegalArgumentException(
        "cannot read a " + type.getSimpleName() + ": " + cause.getMessage(), cause);
  }
}
