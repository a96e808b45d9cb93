package org.netengine.api.composition;

import java.util.List;
import java.util.Optional;
import org.netengine.api.spec.Condition;
import org.netengine.flow.packet.Packet;

/**
 * What one switch does with one packet, and why.
 *
 * @param findings in the order of evaluation
 * @param awaited the modules that would be asked. The rest holds only if they say nothing
 * @param rule the composed rule for the packet; none in direct mode, or if the core must see each
 * @param installed whether that rule is in the switch now
 */
public record Explanation(
    boolean direct,
    List<Finding> findings,
    List<String> awaited,
    Verdict result,
    List<Departure> departures,
    Optional<ComposedRule> rule,
    boolean installed) {

  /** A frame that leaves, with a flood spelt out as its ports. */
  public record Departure(int port, Packet packet) {}

  /** One step of the evaluation. */
  public sealed interface Finding {}

  /** A condition on the switch keeps the module from every packet here. */
  public record Excluded(String module) implements Finding {}

  /**
   * A condition was tested.
   *
   * @param module absent for that of a branch
   */
  public record Tested(Optional<String> module, Condition condition, boolean holds)
      implements Finding {}

  /**
   * One of a module's tables was searched.
   *
   * @param rule absent for a miss
   */
  public record LookedUp(String module, int table, Optional<ModuleRule> rule) implements Finding {}

  /** A module's verdict. */
  public record Decided(String module, Verdict verdict, Basis basis) implements Finding {}

  /** A conflict was settled. */
  public record Settled(Conflict conflict) implements Finding {}

  /** Where a module's verdict comes from. */
  public enum Basis {
    TABLES,
    /** It was asked about this flow before, and said nothing. */
    SILENCE,
    /** It would be asked, and this is what its silence would mean. */
    ASSUMPTION,
    /** It would have to be asked, and cannot answer. */
    FAILURE
  }
}
