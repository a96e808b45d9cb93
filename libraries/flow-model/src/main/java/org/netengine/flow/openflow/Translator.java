package org.netengine.flow.openflow;

import java.util.List;
import org.netengine.flow.table.RuleFilter;
import org.projectfloodlight.openflow.protocol.OFPortDesc;

/**
 * Carries the messages that the core passes on from one OpenFlow version to another. Rules and
 * packets need none of this, as they go through the model.
 */
public final class Translator {
  /** Flow, table and port statistics, IP reassembly and queue statistics: alike in all versions. */
  private static final int COMMON_CAPABILITIES = 0x67;

  private static final int ALL_ACTIONS_10 = 0xFFF;

  private Translator() {}

  /**
   * The message in another version, in as many parts as that takes.
   *
   * @throws OpenFlowException if that version cannot express it
   */
  public static List<byte[]> translate(byte[] message, Version to) {
    Version from = Header.version(message);
    Kind kind = Kind.of(message);
    if (from == to) {
      return List.of(message);
    }
    if (kind == Kind.MULTIPART_REPLY) {
      return MultipartTranslator.reply(message, to);
    }
    Reader in = Reader.body(message);
    Writer out = Writer.message(to, kind, Header.xid(message));
    switch (kind) {
      case ECHO_REQUEST, ECHO_REPLY, BARRIER_REQUEST, BARRIER_REPLY -> out.bytes(in.rest());
      case PORT_STATUS ->
          PortTranslator.description(
              from, in.skip(8), to, out.bytes(Reader.body(message).bytes(8)));
      case PORT_MOD -> PortTranslator.modification(from, in, to, out);
      case MULTIPART_REQUEST -> out = MultipartTranslator.request(message, to);
      case ERROR -> out.u32(ErrorTranslator.typeAndCode(from, in, to)).bytes(in.rest());
      default ->
          throw ErrorCode.BAD_TYPE.because("a " + kind + " cannot be put into OpenFlow " + to);
    }
    return List.of(out.finish());
  }

  /** A switch's reply or error, in the version of the request that it answers. */
  public static List<byte[]> answer(byte[] answer, byte[] request) {
    if (Kind.of(answer) != Kind.ERROR) {
      return translate(answer, Header.version(request));
    }
    int code =
        ErrorTranslator.typeAndCode(
            Header.version(answer), Reader.body(answer), Header.version(request));
    return List.of(ErrorCode.error(code, request));
  }

  /** A switch's features as they are now, in some version. OpenFlow 1.0 lists the ports there. */
  public static byte[] features(byte[] reply, List<OFPortDesc> ports, Version to, int xid) {
    Version from = Header.version(reply);
    if (from == to && to != Version.OF_10) {
      return Header.withXid(reply, xid);
    }
    Reader in = Reader.body(reply);
    Writer out = Writer.message(to, Kind.FEATURES_REPLY, xid).u64(in.u64()).u32(in.u32());
    int tables = in.u8();
    int capabilities = in.skip(3).u32();
    if (from == to) {
      out.u8(tables).pad(3).u32(capabilities).u32(in.u32());
    } else {
      // Across versions the module's tables are the core's, which has all that it can name.
      out.u8(to == Version.OF_10 ? 1 : RuleFilter.ALL_TABLES - 1)
          .pad(3)
          .u32(capabilities & COMMON_CAPABILITIES);
      out.u32(to == Version.OF_10 ? ALL_ACTIONS_10 : 0);
    }
    if (to == Version.OF_10) {
      ports(ports, from, to).forEach(out::bytes);
    }
    return out.finish();
  }

  /** The descriptions of a switch's ports, without those whose numbers the version lacks. */
  public static List<byte[]> ports(List<OFPortDesc> ports, Version from, Version to) {
    return ports.stream()
        .filter(port -> Writer.hasPort(to, port.getPortNo().getPortNumber()))
        .map(Loxi::encode)
        .map(
            port ->
                from == to
                    ? port
                    : PortTranslator.description(from, Reader.of(port), to, new Writer()).toBytes())
        .toList();
  }
}
