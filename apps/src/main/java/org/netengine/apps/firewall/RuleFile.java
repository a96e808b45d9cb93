package org.netengine.apps.firewall;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.match.Match;
import org.netengine.netip.Names;
import org.netengine.netip.WideCharsets;

/** Reads a rule file, however an editor saved it. */
final class RuleFile {
  /** Each takes one of OpenFlow's 65,535 priorities. */
  static final int MAX_RULES = 10_000;

  private static final int MAX_BYTES = 4 << 20;

  private final List<FirewallRule> rules = new ArrayList<>();
  private @Nullable FirewallRule fallback;

  private RuleFile() {}

  /** The rules in order. The last is the default, which matches everything. */
  static List<FirewallRule> read(Path file) throws IOException {
    RuleFile reader = new RuleFile();
    Iterator<String> lines = decode(bytes(file)).lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      try {
        reader.add(RuleTokens.of(lines.next()));
      } catch (IllegalArgumentException e) {
        throw new IOException(
            file + ":" + number + ": " + Names.printable(String.valueOf(e.getMessage())), e);
      }
    }
    if (reader.fallback == null && reader.rules.stream().allMatch(FirewallRule::allows)) {
      throw new IOException(
          file + ": nothing is denied; add a 'deny' rule, 'default deny' or 'default allow'");
    }
    reader.rules.add(
        Objects.requireNonNullElse(reader.fallback, new FirewallRule(true, Match.ALL)));
    return reader.rules;
  }

  private void add(RuleTokens words) {
    if (words.skip("default")) {
      if (fallback != null) {
        throw new IllegalArgumentException("there is a default already");
      }
      fallback = new FirewallRule(allows(words), Match.ALL);
      words.expectEnd("the end of the line");
    } else if (words.hasNext()) {
      boolean allows = allows(words);
      Selector.parse(words).matches().forEach(match -> rules.add(new FirewallRule(allows, match)));
    }
    if (rules.size() > MAX_RULES) {
      throw new IllegalArgumentException(
          "the limit is " + MAX_RULES + " rules, counting one for each port and IP version");
    }
  }

  private static boolean allows(RuleTokens words) {
    if (words.skip("allow")) {
      return true;
    }
    if (words.skip("deny")) {
      return false;
    }
    throw words.unexpected("'allow' or 'deny'");
  }

  private static byte[] bytes(Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
      throw new IOException(
          file + ": " + (Files.exists(file) ? "not a readable file" : "no such file"));
    }
    if (Files.size(file) > MAX_BYTES) {
      throw new IOException(file + ": the limit is " + (MAX_BYTES >> 20) + " MiB");
    }
    return Files.readAllBytes(file);
  }

  /** Rules are ASCII, so a legacy code page can spoil only comments, and need not be known. */
  private static String decode(byte[] bytes) {
    return new String(bytes, WideCharsets.detect(bytes).orElse(UTF_8));
  }
}
