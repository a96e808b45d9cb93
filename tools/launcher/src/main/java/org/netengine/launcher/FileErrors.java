package org.netengine.launcher;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** The JDK names the commonest causes only in the exception's type. */
final class FileErrors {
  private FileErrors() {}

  static String describe(IOException failure) {
    if (failure instanceof NoSuchFileException missing) {
      return missing.getFile() + ": no such file";
    } else if (failure instanceof AccessDeniedException denied) {
      return denied.getFile() + ": permission denied";
    } else if (failure instanceof FileAlreadyExistsException existing) {
      return existing.getFile() + ": a file is in the way";
    }
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }
}
