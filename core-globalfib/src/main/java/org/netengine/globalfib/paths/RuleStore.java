package org.netengine.globalfib.paths;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.netengine.api.Registration;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleText;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.api.topology.Topology;

/** The rules, oldest first, and their journal. A record is a format number and a rule's words. */
final class RuleStore implements Registration {
  private static final String JOURNAL = "end-to-end";
  private static final int FORMAT = 1;

  private record Page(long key, EndToEndRule rule) {}

  private final Map<String, Page> pages = new LinkedHashMap<>();
  private final Journal journal;
  private long lastKey;

  RuleStore(StateStore store) throws IOException {
    Map<Long, byte[]> records = new TreeMap<>();
    journal = store.open(JOURNAL, records::put);
    try {
      for (Map.Entry<Long, byte[]> record : records.entrySet()) {
        lastKey = record.getKey();
        EndToEndRule rule = decode(record.getValue());
        pages.put(rule.name(), new Page(lastKey, rule));
      }
    } catch (IOException | RuleException e) {
      journal.close();
      throw new IOException(
          "rule " + lastKey + " of the journal '" + JOURNAL + "': " + e.getMessage(), e);
    }
  }

  private static EndToEndRule decode(byte[] record) throws IOException, RuleException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(record));
    int format = in.readUnsignedByte();
    if (format != FORMAT) {
      throw new IOException("it is of the later format " + format);
    }
    Map<String, String> words = new HashMap<>();
    while (in.available() > 0) {
      words.put(in.readUTF(), in.readUTF());
    }
    return RuleText.parse(words, Topology.EMPTY);
  }

  /** Reads what another engine has written. */
  static EndToEndRule decodeShared(byte[] record) {
    try {
      return decode(record);
    } catch (IOException | RuleException e) {
      throw new IllegalStateException(
          "a rule from another engine is refused here: " + e.getMessage(), e);
    }
  }

  static byte[] encode(EndToEndRule rule) {
    ByteArrayOutputStream record = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(record)) {
      out.writeByte(FORMAT);
      for (Map.Entry<String, String> word : RuleText.format(rule).entrySet()) {
        out.writeUTF(word.getKey());
        out.writeUTF(word.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return record.toByteArray();
  }

  List<EndToEndRule> all() {
    return pages.values().stream().map(Page::rule).toList();
  }

  Optional<EndToEndRule> named(String name) {
    return Optional.ofNullable(pages.get(name)).map(Page::rule);
  }

  /** Returns when the rule is on disk, and changes nothing if it cannot be put there. */
  void commit(EndToEndRule rule) {
    Page page = pageFor(rule);
    await(journal.commit(page.key, encode(rule)));
    pages.put(rule.name(), page);
  }

  /** Likewise. */
  void commitRemoval(String name) {
    await(journal.commitRemoval(Objects.requireNonNull(pages.get(name)).key));
    pages.remove(name);
  }

  private static void await(CompletableFuture<Void> written) {
    try {
      written.join();
    } catch (CompletionException e) {
      throw new IllegalStateException(
          "the rules are unchanged: " + Objects.requireNonNullElse(e.getCause(), e).getMessage(),
          e);
    }
  }

  /** A rule that replaces another keeps its age. */
  private Page pageFor(EndToEndRule rule) {
    return new Page(pages.containsKey(rule.name()) ? pages.get(rule.name()).key : ++lastKey, rule);
  }

  private void put(EndToEndRule rule) {
    Page page = pageFor(rule);
    journal.put(page.key, encode(rule));
    pages.put(rule.name(), page);
  }

  /** Writes only what differs, unless the order does. */
  void replaceAll(List<EndToEndRule> rules) {
    int inOrder = 0;
    for (String name : List.copyOf(pages.keySet())) {
      if (inOrder < rules.size() && rules.get(inOrder).name().equals(name)) {
        inOrder++;
      } else {
        remove(name);
      }
    }
    rules.stream().filter(rule -> !named(rule.name()).equals(Optional.of(rule))).forEach(this::put);
  }

  private void remove(String name) {
    journal.remove(Objects.requireNonNull(pages.remove(name)).key);
  }

  @Override
  public void close() {
    journal.close();
  }
}
