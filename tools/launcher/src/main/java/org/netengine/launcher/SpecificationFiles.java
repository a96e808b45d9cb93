package org.netengine.launcher;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.composition.spec.SpecificationSource;

/** Reads specifications from disk, as the engine would. */
final class SpecificationFiles {
  private final SpecificationReader reader = new SpecificationReader();

  Specification read(Path file) throws SpecificationException {
    return read(file, bytesOf(file)).specification();
  }

  SpecificationSource read(Path file, byte[] xml) throws SpecificationException {
    return reader.readWithLines(file.toString(), xml);
  }

  /** The file, up to one byte past the limit. */
  static byte[] bytesOf(Path file) throws SpecificationException {
    if (Files.isDirectory(file)) {
      throw new SpecificationException(List.of(file + ": this is a folder, not a file"));
    }
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(Specification.MAX_BYTES + 1);
    } catch (IOException e) {
      throw new SpecificationException(List.of(FileErrors.describe(e)));
    }
  }
}
