package org.netengine.connectivity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;

/**
 * The {@link ModuleDirectory} on disk, with each entry under its id. A value starts with its
 * version and its kind. Each field after that is two bytes of length, and then its bytes.
 */
final class DirectoryJournal implements ModuleDirectory.Changes, Registration {
  private static final String NAME = "directory";
  private static final byte VERSION = 1;
  private static final byte LAST_ID = 'L';
  private static final byte BACKEND = 'B';
  private static final byte MODULE = 'M';
  private static final byte RETIRED = 'R';

  /** Nobody has id 0. */
  private static final long LAST_ID_KEY = 0;

  private final Journal journal;
  private final ModuleDirectory directory = new ModuleDirectory(this);

  DirectoryJournal(StateStore store) throws IOException {
    Map<Long, byte[]> entries = new TreeMap<>();
    journal = store.open(NAME, entries::put);
    for (Map.Entry<Long, byte[]> entry : entries.entrySet()) {
      try {
        restore(new ModuleId(entry.getKey().intValue()), ByteBuffer.wrap(entry.getValue()));
      } catch (BufferUnderflowException | IllegalArgumentException e) {
        journal.close();
        throw new IOException(
            "entry %d of the journal '%s' is of a format that this release cannot read. Use a later release, or move the file away to start without it"
                .formatted(entry.getKey(), NAME));
      }
    }
    directory.tidy();
  }

  /** Holds what was stored, and stores each change. */
  ModuleDirectory directory() {
    return directory;
  }

  private void restore(ModuleId id, ByteBuffer value) {
    if (value.get() != VERSION) {
      throw new IllegalArgumentException("unknown version");
    }
    switch (value.get()) {
      case LAST_ID -> directory.restoreLastId(ByteBuffer.wrap(field(value)).getInt());
      case BACKEND ->
          directory.restore(
              new ModuleDirectory.BackendEntry(
                  new PeerIdentity(field(value)), text(value), id, protocols(value)));
      case MODULE ->
          directory.restore(
              new ModuleDirectory.ModuleEntry(text(value), id, new PeerIdentity(field(value))));
      case RETIRED -> directory.restoreRetired(text(value), id);
      default -> throw new IllegalArgumentException("unknown kind");
    }
  }

  private static byte[] field(ByteBuffer value) {
    byte[] bytes = new byte[value.getChar()];
    value.get(bytes);
    return bytes;
  }

  private static String text(ByteBuffer value) {
    return new String(field(value), UTF_8);
  }

  private static Set<Protocol> protocols(ByteBuffer value) {
    Set<Protocol> protocols = new LinkedHashSet<>();
    for (ByteBuffer pairs = ByteBuffer.wrap(field(value)); pairs.hasRemaining(); ) {
      protocols.add(new Protocol(pairs.get() & 0xFF, pairs.get() & 0xFF));
    }
    return protocols;
  }

  @Override
  public void assigned(ModuleId lastId) {
    put(LAST_ID_KEY, LAST_ID, ByteBuffer.allocate(Integer.BYTES).putInt(lastId.value()).array());
  }

  @Override
  public void entered(ModuleDirectory.BackendEntry backend) {
    byte[] pairs = Messages.hello(backend.id(), backend.agreed()).payload();
    put(
        backend.id().value(),
        BACKEND,
        backend.identity().publicBytes(),
        backend.name().getBytes(UTF_8),
        pairs);
  }

  @Override
  public void entered(ModuleDirectory.ModuleEntry module) {
    put(module.id().value(), MODULE, module.name().getBytes(UTF_8), module.backend().publicBytes());
  }

  @Override
  public void retired(ModuleDirectory.ModuleEntry module) {
    put(module.id().value(), RETIRED, module.name().getBytes(UTF_8));
  }

  @Override
  public void forgotten(ModuleId id) {
    journal.remove(id.value());
  }

  private void put(long key, byte kind, byte[]... fields) {
    ByteBuffer value =
        ByteBuffer.allocate(2 + Stream.of(fields).mapToInt(field -> 2 + field.length).sum());
    value.put(VERSION).put(kind);
    for (byte[] field : fields) {
      value.putChar((char) field.length).put(field);
    }
    journal.put(key, value.array());
  }

  @Override
  public void close() {
    journal.close();
  }
}
