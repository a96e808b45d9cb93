package org.netengine.flow.openflow;

/** The framing of the experimenter messages of Open vSwitch and of the ONF. */
public final class Experimenter {
  public static final int NICIRA = 0x00002320;
  public static final int ONF = 0x4F4E4600;

  /** Where the body starts, after the header, the experimenter and the type. */
  public static final int BODY = Header.LENGTH + 8;

  private Experimenter() {}

  public static boolean is(byte[] message, int experimenter, int type) {
    return Kind.of(message) == Kind.EXPERIMENTER
        && message.length >= BODY
        && Reader.u32(message, Header.LENGTH) == experimenter
        && Reader.u32(message, Header.LENGTH + 4) == type;
  }

  /** Starts a message. */
  public static Writer message(Version version, int experimenter, int type) {
    return Writer.message(version, Kind.EXPERIMENTER, 0).u32(experimenter).u32(type);
  }
}
