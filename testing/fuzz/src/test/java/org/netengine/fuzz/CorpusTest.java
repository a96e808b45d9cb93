package org.netengine.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays the seeds, and the inputs that once found a fault. */
class CorpusTest {
  @ParameterizedTest
  @ValueSource(
      classes = {
        CodecTarget.class,
        PacketTarget.class,
        SpecificationTarget.class,
        JournalTarget.class
      })
  void everyInputIsReadOrRefusedCleanly(Class<?> target) throws IOException {
    try (Stream<Path> corpus =
        Files.list(Path.of("corpus", target.getSimpleName().replace("Target", "")))) {
      assertThat(corpus)
          .isNotEmpty()
          .allSatisfy(
              input ->
                  assertThatCode(
                          () ->
                              target
                                  .getMethod("fuzzerTestOneInput", byte[].class)
                                  .invoke(null, Files.readAllBytes(input)))
                      .as("%s", input)
                      .doesNotThrowAnyException());
    }
  }
}
