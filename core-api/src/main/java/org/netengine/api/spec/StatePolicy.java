package org.netengine.api.spec;

/** What happens to a module's rules when it fails or leaves the specification. */
public enum StatePolicy {
  KEEP,
  REMOVE,
  KEEP_UNTIL_RECOVER
}
