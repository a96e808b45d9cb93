package org.netengine.composition.eval;

/**
 * Whether a module can be asked about a switch's packets.
 *
 * @param ignoredOnFailure whether its recovery is to abstain
 * @param packetInMask a bit for each reason of the PACKET_INs that it wants
 */
public record ModuleStatus(
    Presence presence, FirstRules firstRules, boolean ignoredOnFailure, int packetInMask) {
  public enum Presence {
    /** It has not connected yet. */
    ABSENT,
    /** It is alive, and has not been told of the switch. */
    UNINTRODUCED,
    READY,
    FAILED
  }

  /** The rules that a module installs when it meets a switch. */
  public enum FirstRules {
    PENDING,
    INSTALLED,
    /** Its handler threw, so they may never come. */
    FAILED
  }

  public boolean wants(int reason) {
    return (packetInMask >>> reason & 1) != 0;
  }
}
