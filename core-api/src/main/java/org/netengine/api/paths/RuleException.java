package org.netengine.api.paths;

import org.netengine.netip.Names;

/** A rule that is refused. The message says why, and nothing has changed. */
public final class RuleException extends Exception {
  private static final long serialVersionUID = 1L;

  public RuleException(String message) {
    super(Names.printable(message));
  }
}
