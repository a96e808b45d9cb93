package org.netengine.api.spec;

/** What happens when a module fails. */
public sealed interface Recovery {
  /** The standby takes its place. */
  record Replace(String standby) implements Recovery {}

  /** The engine starts it again. */
  record Restart() implements Recovery {}

  /** It abstains. */
  record Ignore() implements Recovery {}

  /** The plug-in of this name decides. */
  record Plugin(String name) implements Recovery {}
}
