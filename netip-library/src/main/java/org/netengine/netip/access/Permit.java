package org.netengine.netip.access;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the holder of one key may do.
 *
 * @param name for the log
 * @param modules the names that it may announce
 */
public record Permit(String name, String publicKey, Role role, Set<String> modules) {
  /** The kinds of client. */
  public enum Role {
    SHIM,
    BACKEND,
    MANAGEMENT;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public Permit {
    modules = Set.copyOf(modules);
  }

  static Permit read(Path file) {
    KeyText text = KeyText.read(file);
    String word = text.one("role");
    Role role =
        Stream.of(Role.values())
            .filter(candidate -> candidate.toString().equals(word))
            .findAny()
            .orElseThrow(() -> text.problem("the role must be one of " + List.of(Role.values())));
    return new Permit(
        file.getFileName().toString(), text.key("public"), role, Set.copyOf(text.all("module")));
  }

  String text() {
    return "public = "
        + publicKey
        + "\nrole = "
        + role
        + "\n"
        + modules.stream()
            .sorted()
            .map(module -> "module = " + module + "\n")
            .collect(Collectors.joining());
  }

  @Override
  public String toString() {
    return "the " + role + " key " + name;
  }
}
