package org.netengine.flow.openflow;

import java.nio.ByteBuffer;

/** The bundle messages of OpenFlow 1.4, and their form as an extension of 1.3. */
public final class Bundles {
  public static final int OPEN = 0;
  public static final int COMMIT = 4;
  public static final int DISCARD = 6;

  private static final int CONTROL_13 = 2300;
  private static final int ADD_13 = 2301;

  /** The bundle's id, the type of a control message, and the flags. */
  private static final int FIXED_PART = 8;

  private Bundles() {}

  /** Whether the message opens, closes, commits or discards a bundle, or answers that. */
  public static boolean isControl(byte[] message) {
    return is(message, Kind.BUNDLE_CONTROL, CONTROL_13, FIXED_PART);
  }

  /** Whether the message adds another to a bundle. */
  public static boolean isAdd(byte[] message) {
    return is(message, Kind.BUNDLE_ADD_MESSAGE, ADD_13, FIXED_PART + Header.LENGTH);
  }

  private static boolean is(byte[] message, Kind kind, int extension, int leastBody) {
    return (Kind.of(message) == kind || Experimenter.is(message, Experimenter.ONF, extension))
        && message.length >= bodyAt(message) + leastBody;
  }

  private static int bodyAt(byte[] message) {
    return Kind.of(message) == Kind.EXPERIMENTER ? Experimenter.BODY : Header.LENGTH;
  }

  public static int id(byte[] message) {
    return Reader.u32(message, bodyAt(message));
  }

  /** What a control message asks for, such as {@link #COMMIT}. */
  public static int controlType(byte[] control) {
    return Reader.u16(control, bodyAt(control) + 4);
  }

  /**
   * The message that is being added.
   *
   * @throws OpenFlowException if it is cut short
   */
  public static byte[] inner(byte[] add) {
    return Reader.of(add).skip(bodyAt(add) + FIXED_PART).message();
  }

  /** The control message that discards the bundle that a message names. */
  public static byte[] discarding(byte[] message) {
    Version version = Header.version(message);
    Writer out =
        Kind.of(message) == Kind.EXPERIMENTER
            ? Experimenter.message(version, Experimenter.ONF, CONTROL_13)
            : Writer.message(version, Kind.BUNDLE_CONTROL, 0);
    return out.u32(id(message)).u16(DISCARD).pad(2).finish();
  }

  /**
   * As {@link Header#withXid}. A switch demands that a message inside a bundle has the XID of the
   * one around it, so where it had that, it gets the new one too.
   */
  public static byte[] withXid(byte[] message, int xid) {
    byte[] copy = Header.withXid(message, xid);
    if (isAdd(message)) {
      int at = bodyAt(message) + FIXED_PART + 4;
      if (Reader.u32(message, at) == Header.xid(message)) {
        ByteBuffer.wrap(copy).putInt(at, xid);
      }
    }
    return copy;
  }
}
