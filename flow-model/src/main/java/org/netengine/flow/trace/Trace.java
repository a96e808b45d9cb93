package org.netengine.flow.trace;

import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;

/**
 * The bits of the original packet that an evaluation consulted. Every packet that agrees with it in
 * these bits gets the same result.
 */
public final class Trace {
  private final Bits.Builder consulted = new Bits.Builder();
  private boolean matchable = true;

  private boolean mayAssumeOneTag;
  private boolean assumedOneTag;

  /** A trace for which a popped VLAN tag was the only one, so that the pop consults nothing. */
  public static Trace assumingOneTag() {
    Trace trace = new Trace();
    trace.mayAssumeOneTag = true;
    return trace;
  }

  boolean assumeOneTag() {
    assumedOneTag = mayAssumeOneTag;
    return assumedOneTag;
  }

  public boolean hasAssumedOneTag() {
    return assumedOneTag;
  }

  void consult(Bits bits) {
    consulted.or(bits);
  }

  void consult(Field field, long upperMask, long lowerMask) {
    consulted.or(field, upperMask, lowerMask);
  }

  void consultHidden() {
    matchable = false;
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
