package org.netengine.api.spec;

/** A value of a condition's {@code events}. Only the first two ever hold for a packet. */
public enum Event {
  PACKET_IN,
  FLOW_MOD,
  CONNECTION_UP,
  CONNECTION_DOWN,
  PORT_STATUS,
  FLOW_REMOVED,
  BARRIER_IN,
  ERROR_IN
}
