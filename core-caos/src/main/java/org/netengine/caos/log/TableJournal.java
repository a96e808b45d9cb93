package org.netengine.caos.log;

import java.io.IOException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.netengine.api.Registration;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.table.Rule;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes each change of the modules' tables to a journal, and fills them from it after a restart.
 */
public final class TableJournal implements ModuleTables.Listener, Registration {
  private static final Logger LOG = LoggerFactory.getLogger(TableJournal.class);

  private record Named(ModuleTables tables, Kind kind, int id) {}

  private final Journal journal;
  private final InstantSource wallClock;
  private final Map<Named, Long> keysByName = new HashMap<>();
  private Map<Long, StoredEntry> stored;

  /** Keys of this run lie above those of the last. Rules count up from here, and the rest down. */
  private final long firstKey;

  private long otherKeys;

  private TableJournal(
      Journal journal, SortedMap<Long, StoredEntry> stored, InstantSource wallClock) {
    this.journal = journal;
    this.stored = stored;
    this.wallClock = wallClock;
    firstKey =
        stored.isEmpty()
            ? 1
            : 1 + Math.max(Math.abs(stored.firstKey()), Math.abs(stored.lastKey()));
  }

  /** Reads the journal. Call this off the event loop. */
  public static TableJournal open(StateStore store, InstantSource wallClock) throws IOException {
    Map<Long, byte[]> values = new LinkedHashMap<>();
    Journal journal = store.open("tables", values::put);
    SortedMap<Long, StoredEntry> stored = new TreeMap<>();
    try {
      for (Map.Entry<Long, byte[]> value : values.entrySet()) {
        stored.put(value.getKey(), StoredEntry.decode(value.getValue()));
      }
    } catch (IOException e) {
      journal.close();
      throw e;
    }
    return new TableJournal(journal, stored, wallClock);
  }

  /** Puts what was stored back into the tables, which store it anew under this run's keys. */
  public void restore(BiFunction<DatapathId, String, ModuleTables> tablesOf) {
    List<StoredEntry> entries =
        stored.values().stream()
            .filter(it -> !it.isCompletion())
            .sorted(Comparator.comparingInt(StoredEntry::turn))
            .toList();
    Predicate<StoredEntry> restore =
        entry ->
            tablesOf
                .apply(entry.datapath(), entry.module())
                .restore(entry.command(), TableCommands.age(entry.addedAt(), wallClock));
    List<StoredEntry> refused =
        new ArrayList<>(
            entries.stream().filter(it -> Kind.of(it.command()) != Kind.FLOW_MOD).toList());
    // A group may use one that was stored after it.
    while (refused.removeIf(restore)) {
      LOG.debug("{} groups wait for others", refused.size());
    }
    entries.stream()
        .filter(it -> Kind.of(it.command()) == Kind.FLOW_MOD)
        .filter(restore.negate())
        .forEach(refused::add);
    if (!refused.isEmpty()) {
      LOG.warn(
          "{} stored rules or groups, the first of module {}, are no longer valid",
          refused.size(),
          refused.get(0).module());
    } else if (!entries.isEmpty()) {
      LOG.info("Restored {} rules, groups and meters", entries.size());
    }
    // Tables that have lost a rule are not whole, and a miss in them says nothing.
    stored.values().stream()
        .filter(StoredEntry::isCompletion)
        .filter(
            it ->
                refused.stream()
                    .noneMatch(
                        lost ->
                            lost.datapath().equals(it.datapath())
                                && lost.module().equals(it.module())))
        .forEach(it -> tablesOf.apply(it.datapath(), it.module()).handshake().restoreComplete());
    stored.keySet().forEach(journal::remove);
    stored = Map.of();
  }

  private void put(long key, ModuleTables tables, long addedAt, byte[] command) {
    journal.put(
        key, new StoredEntry(tables.datapath(), addedAt, tables.member().name(), command).encode());
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    modified(tables, rule);
  }

  @Override
  public void renewed(ModuleTables tables, Rule rule) {
    modified(tables, rule);
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    long key = firstKey + rule.sequence();
    byte[] command = TableCommands.adding(tables, rule).orElse(null);
    if (command == null) {
      journal.remove(key);
    } else {
      put(key, tables, TableCommands.addedAt(tables, rule, wallClock), command);
    }
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    journal.remove(firstKey + rule.sequence());
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    store(new Named(tables, Kind.GROUP_MOD, id), TableCommands.addingGroup(tables, id));
  }

  @Override
  public void meterChanged(ModuleTables tables, int id) {
    store(new Named(tables, Kind.METER_MOD, id), TableCommands.addingMeter(tables, id));
  }

  @Override
  public void completenessChanged(ModuleTables tables) {
    store(
        new Named(tables, Kind.BARRIER_REPLY, 0),
        Optional.of(StoredEntry.completion()).filter(unused -> tables.handshake().isComplete()));
  }

  private void store(Named name, Optional<byte[]> command) {
    if (command.isPresent()) {
      long key = keysByName.computeIfAbsent(name, unused -> -(firstKey + otherKeys++));
      put(key, name.tables, wallClock.millis(), command.get());
    } else {
      Optional.ofNullable(keysByName.remove(name)).ifPresent(journal::remove);
    }
  }

  @Override
  public void close() {
    journal.close();
  }
}
