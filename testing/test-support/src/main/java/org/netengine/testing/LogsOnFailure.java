package org.netengine.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.api.io.TempDirFactory;
import org.opentest4j.TestAbortedException;

/**
 * Copies the logs of a failed test to {@code target/failure-logs}, and says so in the failure. They
 * are the {@link ProcessLogs}, each {@code *.log} in the temporary folders, and the standard error
 * of this JVM. A module turns it on in its {@code junit-platform.properties}.
 */
public final class LogsOnFailure
    implements BeforeAllCallback,
        AfterAllCallback,
        TestExecutionExceptionHandler,
        LifecycleMethodExecutionExceptionHandler {
  private static final Path ROOT = Path.of("target", "failure-logs").toAbsolutePath();
  private static final ExtensionContext.Namespace STORE =
      ExtensionContext.Namespace.create(LogsOnFailure.class);
  private static final Set<Path> FOLDERS = ConcurrentHashMap.newKeySet();

  /** Makes each {@code @TempDir}, so that its logs can be found. */
  public static final class Folders implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext context)
        throws IOException {
      Path folder = Files.createTempDirectory("junit");
      FOLDERS.add(folder);
      return folder;
    }
  }

  /** The time is the file system's, whose clock is coarser than the JVM's. */
  private record Recording(FileTime start, PrintStream standardError, OutputStream copy) {}

  @Override
  public void beforeAll(ExtensionContext context) throws IOException {
    Path log = ProcessLogs.newFile("test-jvm.log");
    OutputStream copy = Files.newOutputStream(log);
    PrintStream original = System.err;
    context
        .getStore(STORE)
        .put(Recording.class, new Recording(Files.getLastModifiedTime(log), original, copy));
    System.setErr(
        new PrintStream(
            new OutputStream() {
              @Override
              public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
              }

              @Override
              public void write(byte[] bytes, int from, int length) throws IOException {
                original.write(bytes, from, length);
                copy.write(bytes, from, length);
              }
            },
            true,
            StandardCharsets.UTF_8));
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    Recording recording = context.getStore(STORE).remove(Recording.class, Recording.class);
    if (recording != null) {
      System.setErr(recording.standardError);
      recording.copy.close();
    }
  }

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withLogs(context, failure);
  }

  @Override
  public void handleBeforeAllMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withLogs(context, failure);
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withLogs(context, failure);
  }

  @Override
  public void handleAfterEachMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withLogs(context, failure);
  }

  @Override
  public void handleAfterAllMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw withLogs(context, failure);
  }

  private static Throwable withLogs(ExtensionContext context, Throwable failure) {
    Recording recording = context.getStore(STORE).get(Recording.class, Recording.class);
    if (recording == null || failure instanceof TestAbortedException) {
      return failure;
    }
    String name =
        context.getRequiredTestClass().getSimpleName()
            + context.getTestMethod().map(it -> "." + it.getName()).orElse("");
    try {
      Path kept = Files.createTempDirectory(Files.createDirectories(ROOT), name + "-");
      for (Path log : ProcessLogs.writtenSince(recording.start)) {
        Files.copy(log, kept.resolve(log.getFileName()));
      }
      FOLDERS.removeIf(Files::notExists);
      for (Path folder : FOLDERS) {
        copyLogs(folder, kept.resolve(folder.getFileName()));
      }
      return new AssertionError("The logs are in " + kept + "\n" + failure, failure);
    } catch (IOException e) {
      failure.addSuppressed(e);
      return failure;
    }
  }

  private static void copyLogs(Path from, Path to) throws IOException {
    Files.walkFileTree(
        from,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            if (attributes.isRegularFile() && file.toString().matches(".*\\.log(\\.\\d+)?")) {
              Path copy = to.resolve(from.relativize(file));
              Files.createDirectories(copy.getParent());
              Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
            }
            return FileVisitResult.CONTINUE;
          }

          /** A process that still runs may have deleted it. */
          @Override
          public FileVisitResult visitFileFailed(Path file, IOException failure) {
            return FileVisitResult.CONTINUE;
          }
        });
  }
}
