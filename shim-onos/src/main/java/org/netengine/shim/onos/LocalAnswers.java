package org.netengine.shim.onos;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/** Answers for one switch where ONOS would swallow its reply, or hang up on hearing it. */
final class LocalAnswers {
  private static final int MASTER = 2;
  private static final int NICIRA = 0x2320;
  private static final int NICIRA_ROLE_REQUEST = 10;
  private static final int NICIRA_ROLE_REPLY = 11;
  private static final int NICIRA_MASTER = 1;

  /** Packets, ports and removed rules, each for a master and for a slave, before any SET_ASYNC. */
  private static final int[] FIRST_ASYNC_MASKS = {3, 0, 7, 7, 15, 0};

  private final byte[] features;
  private byte[] config;
  private byte @Nullable [] async;

  LocalAnswers(byte[] features) {
    this.features = features;
    // ONOS asks a switch that has buffers for whole packets, and leaves others at their default.
    boolean hasBuffers = Reader.body(features).skip(8).u32() != 0;
    config = new Writer().u16(0).u16(hasBuffers ? 0xFFFF : 128).toBytes();
  }

  /** The answer, or nothing if the message should go to the switch. */
  Optional<byte[]> answer(byte[] message) {
    switch (Kind.of(message)) {
      case SET_CONFIG -> config = Header.body(message);
      case SET_ASYNC -> async = Header.body(message);
      default -> {}
    }
    try {
      return Optional.ofNullable(replyTo(message));
    } catch (OpenFlowException tooShort) {
      return Optional.of(ErrorCode.BAD_LENGTH.answering(message));
    }
  }

  private byte @Nullable [] replyTo(byte[] request) {
    Version version = Header.version(request);
    Reader body = Reader.body(request);
    return switch (Kind.of(request)) {
      case ECHO_REQUEST -> reply(request, Kind.ECHO_REPLY).bytes(body.rest()).finish();
      // In OpenFlow 1.0 they list the ports, of which ONOS keeps no whole account.
      case FEATURES_REQUEST ->
          version == Version.OF_10 ? null : Header.withXid(features, Header.xid(request));
      case GET_CONFIG_REQUEST -> reply(request, Kind.GET_CONFIG_REPLY).bytes(config).finish();
      case GET_ASYNC_REQUEST -> reply(request, Kind.GET_ASYNC_REPLY).bytes(async(version)).finish();
      // The role is ONOS's, and the core has the switch only while that is master.
      case ROLE_REQUEST ->
          reply(request, Kind.ROLE_REPLY).u32(MASTER).pad(4).u64(body.skip(8).u64()).finish();
      case EXPERIMENTER ->
          body.u32() == NICIRA && body.u32() == NICIRA_ROLE_REQUEST ? niciraRole(request) : null;
      case QUEUE_GET_CONFIG_REQUEST ->
          version == Version.OF_14 ? null : noQueues(request, body.port(version));
      case BUNDLE_CONTROL, BUNDLE_ADD_MESSAGE -> ErrorCode.BAD_TYPE.answering(request);
      default -> null;
    };
  }

  private byte[] async(Version version) {
    if (async != null) {
      return async;
    }
    Writer masks = new Writer();
    for (int i = 0; i < FIRST_ASYNC_MASKS.length; i++) {
      if (version == Version.OF_14) {
        // Each is a property, and the slave's has the lower number.
        masks.u16(i ^ 1).u16(8);
      }
      masks.u32(FIRST_ASYNC_MASKS[i]);
    }
    return masks.toBytes();
  }

  private static byte[] niciraRole(byte[] request) {
    return reply(request, Kind.EXPERIMENTER)
        .u32(NICIRA)
        .u32(NICIRA_ROLE_REPLY)
        .u32(NICIRA_MASTER)
        .finish();
  }

  private static byte[] noQueues(byte[] request, int port) {
    return reply(request, Kind.QUEUE_GET_CONFIG_REPLY)
        .port(Header.version(request), port)
        .align(0)
        .finish();
  }

  private static Writer reply(byte[] request, Kind kind) {
    return Writer.message(Header.version(request), kind, Header.xid(request));
  }
}
