package org.netengine.netip;

/**
 * One version of a control protocol, as a HELLO or an ERROR lists it.
 *
 * @param type the {@link MessageType#code code} of the messages that carry it
 * @param version for OpenFlow, the first byte of its messages
 */
public record Protocol(int type, int version) {
  /** Offered by a backend that attaches to every engine, and follows each switch's owner. */
  public static final Protocol FOLLOWS_OWNERS = new Protocol(MessageType.TOPOLOGY.code(), 1);

  /** Offered by a backend that is to see only the switches of the engine that it attaches to. */
  public static final Protocol ONE_ENGINE = new Protocol(MessageType.TOPOLOGY.code(), 2);

  public static Protocol openFlow(int wireVersion) {
    return new Protocol(MessageType.OPENFLOW.code(), wireVersion);
  }

  public boolean isCarriedBy(MessageType messageType) {
    return type == messageType.code();
  }

  @Override
  public String toString() {
    if (isCarriedBy(MessageType.OPENFLOW)) {
      return "OpenFlow 1." + (version - 1);
    }
    MessageType known = MessageType.ofCode((byte) type);
    return (known == null ? "protocol " + type : known.name()) + " version " + version;
  }
}
