package org.netengine.flow.openflow;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.projectfloodlight.openflow.exceptions.OFParseError;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFObject;
import org.projectfloodlight.openflow.protocol.OFVersion;

/**
 * OpenFlowJ-Loxi, which reads and writes every message but those that carry matches and actions.
 * Those come with each new flow, so they go straight to and from the model.
 */
public final class Loxi {
  private Loxi() {}

  public static OFFactory factory(Version version) {
    return OFFactories.getFactory(
        switch (version) {
          case OF_10 -> OFVersion.OF_10;
          case OF_13 -> OFVersion.OF_13;
          case OF_14 -> OFVersion.OF_14;
        });
  }

  /**
   * Reads a message of the expected type.
   *
   * @throws OpenFlowException if it is invalid or of another type
   */
  public static <T extends OFMessage> T decode(byte[] message, Class<T> type) {
    try {
      // The reader gives null for a message that is cut short.
      OFMessage decoded = OFFactories.getGenericReader().readFrom(Unpooled.wrappedBuffer(message));
      if (type.isInstance(decoded)) {
        return type.cast(decoded);
      }
    } catch (OFParseError | RuntimeException e) {
      throw ErrorCode.BAD_LENGTH.because(
          "the " + Kind.of(message) + " is invalid: " + e.getMessage());
    }
    throw ErrorCode.BAD_LENGTH.because(
        "the " + Kind.of(message) + " is no " + type.getSimpleName());
  }

  public static byte[] encode(OFObject message) {
    ByteBuf buffer = Unpooled.buffer();
    message.writeTo(buffer);
    return ByteBufUtil.getBytes(buffer);
  }
}
