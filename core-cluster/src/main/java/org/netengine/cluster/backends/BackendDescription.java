package org.netengine.cluster.backends;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.ModuleId;

/**
 * A backend as every engine knows it.
 *
 * @param key the same on every engine
 * @param home the name of the engine that it is attached to
 * @param id its own, on that engine
 */
public record BackendDescription(
    String key,
    String name,
    String home,
    ModuleId id,
    Set<Version> versions,
    List<Announcement> modules) {
  /**
   * One connection of a module.
   *
   * @param at in microseconds since 1970. Of two modules with one name, the later counts
   */
  public record Announcement(String name, ModuleId id, long at) {}

  void write(Writer out) {
    out.text(key).text(name).text(home).u32(id.value()).list(versions, it -> out.u8(it.wire()));
    out.list(modules, it -> out.text(it.name).u32(it.id.value()).u64(it.at));
  }

  static BackendDescription read(Reader in) {
    return new BackendDescription(
        in.text(),
        in.text(),
        in.text(),
        new ModuleId(in.u32()),
        Set.copyOf(in.list(it -> requireNonNull(Version.ofWire((byte) it.u8())))),
        in.list(it -> new Announcement(it.text(), new ModuleId(it.u32()), it.u64())));
  }
}
