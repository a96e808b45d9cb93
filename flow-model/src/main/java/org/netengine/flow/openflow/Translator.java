package org.netengine.flow.openflow;

import java.util.List;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFPortDesc;

/** Carries the messages that the core passes on unopened from one OpenFlow version to another. */
public final class Translator {
  private Translator() {}

  /**
   * The message in another version, in as many parts as that takes.
   *
   * @throws OpenFlowException if that version cannot express it
   */
  public static List<byte[]> translate(byte[] message, Version to) {
    if (Header.version(message) == to) {
      return List.of(message);
    }
    Kind kind = Kind.of(message);
    return switch (kind) {
      case ECHO_REQUEST, ECHO_REPLY, BARRIER_REQUEST, BARRIER_REPLY ->
          List.of(Header.message(to, kind, Header.xid(message), Header.body(message)));
      default ->
          throw ErrorCode.BAD_VERSION.because("a " + kind + " cannot be put into OpenFlow " + to);
    };
  }

  /** A switch's features as they are now, in some version. OpenFlow 1.0 lists the ports there. */
  public static byte[] features(byte[] reply, List<OFPortDesc> ports, Version to, int xid) {
    if (to != Version.OF_10 || Header.version(reply) != to) {
      return Header.withXid(translate(reply, to).get(0), xid);
    }
    OFFeaturesReply features = Loxi.decode(reply, OFFeaturesReply.class);
    return Loxi.encode(
        features.createBuilder().setXid(Integer.toUnsignedLong(xid)).setPorts(ports).build());
  }

  /** A switch's reply or error, in the version of the request that it answers. */
  public static List<byte[]> answer(byte[] answer, byte[] request) {
    return translate(answer, Header.version(request));
  }
}
