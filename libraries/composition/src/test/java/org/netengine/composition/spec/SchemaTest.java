package org.netengine.composition.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import org.junit.jupiter.api.Test;
import org.netengine.xml.Vocabulary;
import org.xml.sax.SAXException;

class SchemaTest {
  private static final Path SCHEMA = Path.of("../../schemas/composition-specification-v1.xsd");

  @Test
  void acceptsAFileThatUsesEveryElement() {
    assertThatCode(() -> validate(Samples.everything())).doesNotThrowAnyException();
  }

  @Test
  void refusesACallOfAnUndeclaredModule() {
    assertThatThrownBy(
            () -> validate(Samples.everything().replace("module=\"router", "module=\"x")))
        .isInstanceOf(SAXException.class);
  }

  @Test
  void namesTheSameElementsAndAttributesAsTheReader() throws Exception {
    Set<String> known =
        new HashSet<>(Vocabulary.ofDocument(SpecificationTags.Root.class).children().keySet());
    for (Class<?> tag : SpecificationTags.class.getDeclaredClasses()) {
      known.addAll(Vocabulary.of(tag).attributes());
      known.addAll(Vocabulary.of(tag).children().keySet());
    }

    assertThat(
            Pattern.compile("<xs:(?:element|attribute) name=\"(\\w+)\"")
                .matcher(Files.readString(SCHEMA))
                .results()
                .map(found -> found.group(1)))
        .hasSameElementsAs(known);
  }

  private static void validate(String xml) throws Exception {
    SchemaFactory.newDefaultInstance()
        .newSchema(SCHEMA.toFile())
        .newValidator()
        .validate(new StreamSource(new StringReader(xml)));
  }
}
