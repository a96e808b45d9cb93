package org.netengine.api.composition;

import java.util.List;
import java.util.Optional;
import org.netengine.api.spec.SpecificationException;
import org.netengine.netip.DatapathId;

/** Runs the modules as a specification says. Any thread but the event loop may call it. */
public interface Composer {
  /**
   * Validates a specification and loads it. The first takes over at once. A later one waits for the
   * modules it calls while the old one runs, and replaces any other that is waiting. It is on disk
   * when this returns. If this throws, because the disk or ZooKeeper refuses it, nothing has
   * changed.
   *
   * @param source names the text in messages
   */
  CompositionStatus load(String source, byte[] xml) throws SpecificationException;

  /** Validates a specification, and says what loading it would change. */
  Preview preview(String source, byte[] xml) throws SpecificationException;

  /**
   * Withdraws the specification that waits or, if none does, loads the one before the active one.
   *
   * @return nothing if there is neither
   */
  Optional<CompositionStatus> rollBack();

  CompositionStatus status();

  /** Every connected switch, in order of id. */
  List<SwitchStatus> switches();

  /** The rules in every module's own tables for a switch. */
  List<ModuleRule> moduleRules(DatapathId datapath);

  /** The composed rules in a switch. There are none in direct mode. */
  List<ComposedRule> composedRules(DatapathId datapath);

  /** Traces packets under the specification in force. */
  Tracer tracer();

  /** Traces packets as if this specification were loaded, with the modules' tables as they are. */
  Tracer tracer(String source, byte[] xml) throws SpecificationException;

  /** The conflicts since the engine started, the latest first. Only so many groups are kept. */
  List<ConflictGroup> conflicts();

  Activity activity();
}
