package org.netengine.composition.spec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;

/** Specifications for tests, and short ways to read them. */
final class Samples {
  static final SpecificationReader READER = new SpecificationReader();

  private Samples() {}

  /** A file that uses every element. */
  static String everything() {
    try (InputStream in = Samples.class.getResourceAsStream("everything.xml")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The modules are on line 2, and the rest on line 3. */
  static String document(String modules, String rest) {
    return "<CompositionSpecification>\n<Modules>%s</Modules>\n%s</CompositionSpecification>"
        .formatted(modules, rest);
  }

  static String composing(String steps) {
    return document("<Module id='firewall'/>", "<Composition>" + steps + "</Composition>");
  }

  static Specification read(String xml) throws SpecificationException {
    return READER.read("spec.xml", xml.getBytes(UTF_8));
  }

  static List<String> problems(String xml) {
    return problems(xml.getBytes(UTF_8));
  }

  static List<String> problems(byte[] xml) {
    return assertThrows(SpecificationException.class, () -> READER.read("spec.xml", xml))
        .getMessage()
        .lines()
        .toList();
  }
}
