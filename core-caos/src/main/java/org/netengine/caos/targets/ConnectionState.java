package org.netengine.caos.targets;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.AsyncMasks;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Experimenter;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Group;

/**
 * What has been set on the connection to a switch, beyond its rules. A module in direct mode can
 * set more than the core understands, and none of that may outlast its ownership.
 */
public final class ConnectionState {
  private static final int NX_SET_ASYNC = 19;
  private static final int NX_SET_ASYNC_2 = 27;

  /** The flow format, table ids in FLOW_MODs, the PACKET_IN format and the controller id. */
  private static final List<Integer> NX_RESET_BY_ZEROS = List.of(12, 15, 16, 20);

  private static final int NX_FLOW_MONITOR = 2;
  private static final int NX_CANCEL_MONITOR = 21;

  /** The type of the request, and that of the message which cancels it. */
  private static final int ONF_FLOW_MONITOR = 1870;

  private static final int DELETE_MONITOR = 2;
  private static final int MAX_RESETS = 4096;

  private final SwitchChannel channel;

  /** The messages that bring back the defaults. */
  private final Set<ByteBuffer> resets = new LinkedHashSet<>();

  private int packetInMask = defaultPacketInMask();
  private boolean masksUnknown;

  public ConnectionState(SwitchChannel channel) {
    this.channel = channel;
  }

  private static int defaultPacketInMask() {
    return AsyncMasks.initial()[0];
  }

  /** A new connection has the defaults. */
  public void forget() {
    resets.clear();
    packetInMask = defaultPacketInMask();
    masksUnknown = false;
  }

  /** Has the switch send the PACKET_INs of these reasons, and all that the core must hear. */
  public void listenTo(int reasons) {
    int[] masks = AsyncMasks.initial();
    masks[0] |= reasons;
    if ((masks[0] != packetInMask || masksUnknown) && channel.version() != Version.OF_10) {
      channel.send(AsyncMasks.message(channel.version(), Kind.SET_ASYNC, 0, masks));
    }
    packetInMask = masks[0];
    masksUnknown = false;
  }

  /** Notes a message of the owner's, and returns whether all that it does can be taken back. */
  public boolean note(byte[] message) {
    Version version = channel.version();
    if (NX_RESET_BY_ZEROS.stream()
        .anyMatch(type -> Experimenter.is(message, Experimenter.NICIRA, type))) {
      remember(
          Arrays.copyOf(
              Arrays.copyOf(Header.withXid(message, 0), Experimenter.BODY), message.length));
      // FLOW_MODs and their reports then have a form that the core cannot follow.
      return !Experimenter.is(message, Experimenter.NICIRA, 12)
          && !Experimenter.is(message, Experimenter.NICIRA, 15);
    } else if (Experimenter.is(message, Experimenter.NICIRA, NX_SET_ASYNC)
        || Experimenter.is(message, Experimenter.NICIRA, NX_SET_ASYNC_2)) {
      masksUnknown = true;
      if (version == Version.OF_10) {
        remember(
            Experimenter.message(version, Experimenter.NICIRA, NX_SET_ASYNC)
                .u32(3)
                .u32(0)
                .u32(7)
                .u32(7)
                .u32(7)
                .u32(0)
                .finish());
      }
      return true;
    } else if (Kind.of(message) == Kind.TABLE_MOD) {
      remember(
          Writer.message(version, Kind.TABLE_MOD, 0).u8(Reader.body(message).u8()).pad(7).finish());
    }
    return Experimenter.is(message, Experimenter.NICIRA, NX_CANCEL_MONITOR)
        || Experimenter.is(message, Experimenter.ONF, ONF_FLOW_MONITOR);
  }

  /** Notes the flow monitors that a multipart request of the owner's sets up, if any. */
  public void noteRequest(byte[] request) {
    Version version = channel.version();
    int type = Multipart.type(request);
    Reader in = Multipart.body(request);
    if (type == Multipart.FLOW_MONITOR) {
      while (in.hasMore()) {
        Writer cancel =
            Multipart.request(version, type, 0)
                .u32(in.u32())
                .u32(Port.ANY)
                .u32(Group.ANY)
                .pad(3)
                .u8(DELETE_MONITOR);
        MatchCodec.write(version, Match.ALL, cancel);
        remember(cancel.finish());
        in.skip(((in.skip(14).u16() + 7) & ~7) - 4);
      }
    } else if (type == Multipart.EXPERIMENTER && in.remaining() >= 8) {
      noteExtendedMonitors(in.u32(), in.u32(), in);
    }
  }

  private void noteExtendedMonitors(int experimenter, int type, Reader in) {
    boolean nicira = experimenter == Experimenter.NICIRA && type == NX_FLOW_MONITOR;
    if (!nicira && (experimenter != Experimenter.ONF || type != ONF_FLOW_MONITOR)) {
      return;
    }
    for (in.skip(channel.version() == Version.OF_10 ? 4 : 0); in.hasMore(); ) {
      remember(
          Experimenter.message(
                  channel.version(), experimenter, nicira ? NX_CANCEL_MONITOR : ONF_FLOW_MONITOR)
              .u32(in.u32())
              .finish());
      int matchLength = in.skip(nicira ? 4 : 2).u16();
      in.skip(Math.min(in.remaining(), (nicira ? 6 : 8) + ((matchLength + 7) & ~7)));
    }
  }

  private void remember(byte[] reset) {
    if (resets.size() >= MAX_RESETS && !resets.contains(ByteBuffer.wrap(reset))) {
      throw ErrorCode.NOT_PERMITTED.because(
          "the limit is " + MAX_RESETS + " flow monitors and other settings");
    }
    resets.add(ByteBuffer.wrap(reset));
  }

  /** Takes back all that an owner has set. The switch refuses what the owner took back itself. */
  @SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole message.
  public void reset() {
    resets.forEach(message -> channel.command(message.array(), answer -> {}));
    resets.clear();
    listenTo(0);
  }
}
