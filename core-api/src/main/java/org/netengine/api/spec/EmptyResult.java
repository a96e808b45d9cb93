package org.netengine.api.spec;

/** What it means when a module is asked about a packet and says nothing. */
public enum EmptyResult {
  /** It abstains for this one flow. */
  ABSTAIN,
  /** It drops this one flow. */
  DROP,
  /** It abstains, and need not see the first packet of other flows. */
  IGNORE
}
