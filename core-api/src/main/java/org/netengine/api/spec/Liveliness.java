package org.netengine.api.spec;

import java.time.Duration;

/** A check that a module must keep passing. */
public sealed interface Liveliness {
  /** It fences each event within this time. */
  record Timeout(Duration limit) implements Liveliness {
    public static final Timeout DEFAULT = new Timeout(Duration.ofSeconds(3));
  }

  /** It answers OpenFlow echo requests. */
  record OpenFlowPing() implements Liveliness {}

  /** It satisfies the plug-in of this name. */
  record Plugin(String name) implements Liveliness {}
}
