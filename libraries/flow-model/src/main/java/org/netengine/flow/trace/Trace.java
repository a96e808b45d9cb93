package org.netengine.flow.trace;

import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;

/**
 * The bits of the original packet that an evaluation consulted. Every packet that agrees with it in
 * these bits gets the same result.
 */
public final class Trace {
  /**
   * For an evaluation whose consulted bits nobody needs. It records nothing, so all may share it.
   */
  public static final Trace NONE = new Trace();

  private final Bits.Builder consulted = new Bits.Builder();
  private boolean matchable = true;

  private boolean mayAssumeOneTag;
  private boolean assumedOneTag;
  private boolean seesInnerTags;
  private boolean poppedTag;

  /** A trace for which a popped VLAN tag was the only one, so that the pop consults nothing. */
  public static Trace assumingOneTag() {
    Trace trace = new Trace();
    trace.mayAssumeOneTag = true;
    return trace;
  }

  /**
   * A trace for a switch that looks under more than one VLAN tag. Its rules cannot tell whether a
   * pop uncovers another.
   */
  public static Trace seeingInnerTags() {
    Trace trace = new Trace();
    trace.seesInnerTags = true;
    return trace;
  }

  boolean seesInnerTags() {
    return seesInnerTags;
  }

  /** Whether a VLAN tag was popped, so that the result depends on how deep the switch looks. */
  public boolean hasPoppedTag() {
    return poppedTag;
  }

  void notePop() {
    if (records()) {
      poppedTag = true;
    }
  }

  boolean assumeOneTag() {
    assumedOneTag = mayAssumeOneTag;
    return assumedOneTag;
  }

  public boolean hasAssumedOneTag() {
    return assumedOneTag;
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean records() {
    return this != NONE;
  }

  void consult(Bits bits) {
    if (records()) {
      consulted.or(bits);
    }
  }

  void consult(Field field, long upperMask, long lowerMask) {
    if (records()) {
      consulted.or(field, upperMask, lowerMask);
    }
  }

  void consultHidden() {
    matchable = !records();
  }

  public Bits consulted() {
    return consulted.build();
  }

  /**
   * False once it consulted what a rule on the original packet cannot match, such as an inner tag.
   */
  public boolean isMatchable() {
    return matchable;
  }
}
