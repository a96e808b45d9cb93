package org.netengine.bench;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Mininet in namespaces of its own. It needs root or sudo. */
final class MininetProcess implements AutoCloseable {
  private static final Pattern ANSWER = Pattern.compile("\\[\\d+] (-?\\d+) (.*)");

  private final Process process;
  private final BufferedWriter commands;
  private final BufferedReader answers;

  MininetProcess(String topology, EngineProcess engine) throws IOException {
    List<String> words = new ArrayList<>();
    if (!System.getProperty("user.name").equals("root")) {
      words.add("sudo");
    }
    words.addAll(List.of("unshare", "--pid", "--kill-child", "--mount-proc", "/usr/bin/python3"));
    words.addAll(
        List.of(
            file("features/src/main/distribution/lib/python/run_mininet.py"),
            topology,
            Integer.toString(engine.switchPort())));
    process = new ProcessBuilder(words).redirectErrorStream(true).start();
    commands = process.outputWriter();
    answers = process.inputReader();
  }

  private static String file(String name) {
    return EngineProcess.CHECKOUT.resolve(name).toString();
  }

  /** The command that runs a Python file of the checkout. */
  static String python(String name) {
    return "/usr/bin/python3 '" + file(name) + "'";
  }

  /** Runs a line of Bash on a host or switch, and gives its output in quotes. */
  String run(String node, String command) throws IOException {
    commands.write(node + " " + command + "\n");
    commands.flush();
    StringBuilder noise = new StringBuilder();
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      Matcher answer = ANSWER.matcher(line);
      if (answer.matches() && answer.group(1).equals("0")) {
        return answer.group(2);
      } else if (answer.matches()) {
        throw new IOException(command + " failed: " + answer.group(2));
      }
      noise.append(line).append('\n');
    }
    throw new IOException("Mininet has stopped: " + noise);
  }

  @Override
  public void close() throws IOException {
    commands.close();
    process.onExit().join();
  }
}
