package org.netengine.netip.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The engine's key pair, and a file under {@code allowed} for each client that may connect. */
public record KeyFolder(Path path) {
  private static final String SUFFIX = ".client";

  public Path engineFile() {
    return path.resolve("engine.key");
  }

  /** Makes the engine's pair unless there is one, and returns whether it did. */
  public boolean create() throws IOException {
    Files.createDirectories(
        allowed(),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    if (Files.exists(engineFile(), LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    writeNew(engineFile(), KeyPair.generate().text());
    return true;
  }

  /** Makes and allows a client's key, and returns the file to give that client. */
  public Path addClient(String name, Permit.Role role, Set<String> modules) throws IOException {
    if (!name.matches("\\p{Alnum}[\\w.-]{0,99}")) {
      throw new IllegalArgumentException(
          "a key's name must be up to 100 letters, digits, '.', '_' and '-'");
    }
    Path secret = path.resolve(name + ".key");
    Path permit = allowed().resolve(name + SUFFIX);
    if (Files.exists(permit, LinkOption.NOFOLLOW_LINKS)) {
      throw new FileAlreadyExistsException(permit.toString());
    }
    ClientKey key = new ClientKey(KeyPair.generate(), engine().publicKey());
    writeNew(secret, key.text());
    writeNew(permit, new Permit(name, key.own().publicKey(), role, modules).text());
    return secret;
  }

  KeyPair engine() {
    return KeyPair.of(KeyText.read(engineFile()));
  }

  /** The permits by public key. A wrong file is left out, and given to {@code problems}. */
  Map<String, Permit> permits(Consumer<IllegalArgumentException> problems) {
    Map<String, Permit> permits = new HashMap<>();
    try (Stream<Path> files = Files.list(allowed())) {
      for (Path file : files.filter(it -> it.toString().endsWith(SUFFIX)).sorted().toList()) {
        try {
          Permit permit = Permit.read(file);
          Permit first = permits.putIfAbsent(permit.publicKey(), permit);
          if (first != null) {
            throw new IllegalArgumentException(file + ": " + first.name() + " has the same key");
          }
        } catch (IllegalArgumentException e) {
          problems.accept(e);
        }
      }
    } catch (IOException | UncheckedIOException e) {
      problems.accept(new IllegalArgumentException("cannot list the folder " + allowed(), e));
    }
    return permits;
  }

  private Path allowed() {
    return path.resolve("allowed");
  }

  private static void writeNew(Path file, String text) throws IOException {
    try (OutputStream out =
        Channels.newOutputStream(
            Files.newByteChannel(
                file,
                Set.of(CREATE_NEW, WRITE),
                PosixFilePermissions.asFileAttribute(
                    PosixFilePermissions.fromString("rw-------"))))) {
      out.write(text.getBytes(UTF_8));
    }
  }
}
