package org.netengine.api.flows;

import java.util.List;
import org.netengine.api.spec.SpecificationException;

/** Holds the network to its invariants. Any thread but the event loop may call it. */
public interface Verifier {
  /** The longest file of invariants. */
  int MAX_BYTES = 1 << 20;

  /**
   * The invariants in force.
   *
   * @param source names the file
   * @param enforced whether a command that would break one is refused, rather than reported
   */
  record Regime(String source, boolean enforced, List<String> invariants) {}

  /** Validates a file of invariants and puts it in force. It is on disk when this returns. */
  Regime load(String source, byte[] file) throws SpecificationException;

  Regime regime();

  /** How each invariant in force stands, after every change that was made before the call. */
  List<Finding> verify();

  /** How the invariants of a file would stand. It changes nothing. */
  List<Finding> verify(String source, byte[] file) throws SpecificationException;
}
