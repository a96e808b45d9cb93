package org.netengine.hive.bee;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.model.CborCodec;

/**
 * A bee's entries, with their backup on a board. A board changes one key at a time, so a commit is
 * one compare-and-set of the bee's head. The head holds the latest changes, and names pages, which
 * never change, for the earlier ones.
 */
final class BeeStore {
  /** A head is sent twice with each commit. */
  private static final int INLINE_BYTES = 2048;

  private static final int MAX_PAGES = 128;
  private static final int PAGE_BYTES = 16 << 20;

  /** Stands for a removal. No value is empty. */
  private static final byte[] REMOVED = {};

  /** The holder differs with each seizure, so that the former holder's next commit fails. */
  record Head(long holder, List<Long> pages, Map<String, byte[]> changes) {}

  record Page(Map<String, byte[]> changes) {}

  private final HiveContext site;
  private final Backups backups;
  private final String key;
  private final long holder;
  private final NavigableMap<String, byte[]> entries = new TreeMap<>();
  private final Map<String, byte[]> changes = new LinkedHashMap<>();

  /** The keys among the changes that no page has, and whose removal so needs no record. */
  private final Set<String> unpaged = new HashSet<>();

  private byte[] head = {};
  private List<Long> pages = List.of();
  private long pagedBytes;
  private long liveBytes;
  private boolean dirty;
  private boolean complete = true;

  BeeStore(HiveContext site, Backups backups, String bee) {
    this.site = site;
    this.backups = backups;
    key = "bee " + bee;
    holder = site.random().nextLong();
  }

  /** Takes the backup from whoever had it, and loads it. It fails if another is at it too. */
  CompletableFuture<Void> seize() {
    return backups
        .call(board -> board.read(Set.of(key)))
        .thenCompose(found -> seize(found.get(key)));
  }

  private CompletableFuture<Void> seize(byte @Nullable [] found) {
    Head former =
        found == null ? new Head(0, List.of(), Map.of()) : CborCodec.decode(found, Head.class);
    pages = former.pages();
    Set<String> names = namesOf(pages);
    return swap(found, new Head(holder, pages, former.changes()))
        .thenCompose(
            done ->
                names.isEmpty()
                    ? CompletableFuture.completedFuture(Map.<String, byte[]>of())
                    : backups.call(board -> board.read(names)))
        .thenAccept(read -> load(read, former.changes()));
  }

  private void load(Map<String, byte[]> read, Map<String, byte[]> latest) {
    if (read.size() < pages.size()) {
      complete = false;
      pages = List.of();
      return;
    }
    for (long page : pages) {
      byte[] bytes = requireNonNull(read.get(nameOf(page)));
      pagedBytes += bytes.length;
      CborCodec.decode(bytes, Page.class).changes().forEach(this::apply);
    }
    latest.forEach(this::apply);
    changes.putAll(latest);
  }

  /** False if pages were missing, in which case it has no entries rather than some. */
  boolean isComplete() {
    return complete;
  }

  /** To be read only. */
  NavigableMap<String, byte[]> entries() {
    return entries;
  }

  void put(String name, byte[] value) {
    byte[] before = apply(name, value);
    if (!Arrays.equals(before, value)) {
      dirty = true;
      if (changes.put(name, value) == null && before == null) {
        unpaged.add(name);
      }
    }
  }

  void remove(String name) {
    if (apply(name, REMOVED) != null) {
      dirty = true;
      if (unpaged.remove(name)) {
        changes.remove(name);
      } else {
        changes.put(name, REMOVED);
      }
    }
  }

  private byte @Nullable [] apply(String name, byte[] value) {
    byte[] before = value.length == 0 ? entries.remove(name) : entries.put(name, value);
    liveBytes +=
        (value.length == 0 ? 0 : size(name, value)) - (before == null ? 0 : size(name, before));
    return before;
  }

  private static int size(String name, byte[] value) {
    return name.length() + value.length;
  }

  boolean isDirty() {
    return dirty;
  }

  /**
   * Backs up all changes so far, in one step. Only one commit may be under way. After a failure the
   * store is of no more use.
   */
  CompletableFuture<Void> commit() {
    dirty = false;
    long changed =
        changes.entrySet().stream().mapToLong(it -> size(it.getKey(), it.getValue())).sum();
    if (changed <= INLINE_BYTES) {
      return swap(head, new Head(holder, pages, changes));
    }
    boolean afresh = pages.size() >= MAX_PAGES || pagedBytes + changed > 2 * liveBytes;
    Set<String> obsolete = namesOf(afresh ? pages : List.of());
    pages = new ArrayList<>(afresh ? List.of() : pages);
    pagedBytes = afresh ? 0 : pagedBytes;
    Map<String, byte[]> written = paginate(afresh ? entries : changes);
    changes.clear();
    unpaged.clear();
    Head next = new Head(holder, pages, Map.of());
    return backups
        .call(board -> board.write(written))
        .thenCompose(done -> swap(head, next))
        .thenRun(() -> discard(obsolete));
  }

  private Map<String, byte[]> paginate(Map<String, byte[]> content) {
    Map<String, byte[]> written = new HashMap<>();
    for (Iterator<Map.Entry<String, byte[]>> rest = content.entrySet().iterator();
        rest.hasNext(); ) {
      Map<String, byte[]> part = new LinkedHashMap<>();
      for (long bytes = 0; bytes < PAGE_BYTES && rest.hasNext(); ) {
        Map.Entry<String, byte[]> entry = rest.next();
        part.put(entry.getKey(), entry.getValue());
        bytes += size(entry.getKey(), entry.getValue());
      }
      long page = site.random().nextLong();
      byte[] encoded = CborCodec.encode(new Page(part));
      pages.add(page);
      pagedBytes += encoded.length;
      written.put(nameOf(page), encoded);
    }
    return written;
  }

  /** Removes the backup, unless another has seized it. */
  CompletableFuture<Void> erase() {
    Set<String> names = namesOf(pages);
    return backups
        .call(board -> board.replace(key, head, null))
        .thenAccept(this::requireHeld)
        .thenRun(() -> discard(names));
  }

  private CompletableFuture<Void> swap(byte @Nullable [] expected, Head next) {
    byte[] encoded = CborCodec.encode(next);
    head = encoded;
    return backups
        .call(board -> board.replace(key, expected, encoded))
        .thenAccept(this::requireHeld);
  }

  private void requireHeld(boolean held) {
    if (!held) {
      throw new IllegalStateException("another engine has seized its backup");
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A page that stays behind is never read.
  private void discard(Set<String> names) {
    if (!names.isEmpty()) {
      backups.call(board -> board.remove(names));
    }
  }

  private static Set<String> namesOf(List<Long> pages) {
    return pages.stream().map(BeeStore::nameOf).collect(Collectors.toSet());
  }

  private static String nameOf(long page) {
    return "page " + Long.toHexString(page);
  }
}
