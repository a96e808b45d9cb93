package org.netengine.itests;

import java.nio.file.Path;
import java.util.List;

/** Runs Java in a network namespace that has only loopback, for what listens on every interface. */
final class ConfinedJava {
  private ConfinedJava() {}

  static ProcessBuilder command(String... arguments) {
    ProcessBuilder command = new ProcessBuilder("unshare", "--map-root-user", "--net");
    command.command().addAll(List.of("sh", "-c", "ip link set lo up && exec \"$@\"", "sh"));
    command.command().add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.command().addAll(List.of(arguments));
    return command;
  }
}
