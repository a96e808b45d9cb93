package org.netengine.shim.onos;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.function.Consumer;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.ThirdPartyMessage;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** One switch, whose connection ONOS and the core share. */
final class SharedSwitch {
  /** Reaches the switch byte for byte, whether or not ONOS's OpenFlowJ could parse it. */
  private static final class Verbatim extends ThirdPartyMessage {
    Verbatim(byte[] message) {
      super(message);
    }

    @Override
    public void writeTo(ByteBuf out) {
      out.writeBytes(payLoad());
    }
  }

  private final OpenFlowSwitch device;
  private final Consumer<byte[]> toCore;
  private final Xids xids = new Xids();
  private final LocalAnswers answers;

  SharedSwitch(OpenFlowSwitch device, Consumer<byte[]> toCore) {
    this.device = device;
    this.toCore = toCore;
    answers = new LocalAnswers(bytes(device.features()));
  }

  /** Gives the core a FEATURES_REPLY under XID 0, which is how it learns of a switch. */
  void introduce(Version version) {
    fromCore(Header.message(version, Kind.FEATURES_REQUEST, 0));
  }

  void fromCore(byte[] message) {
    answers
        .answer(message)
        .ifPresentOrElse(toCore, () -> device.sendMsg(new Verbatim(xids.toSwitch(message))));
  }

  void fromSwitch(OFMessage message) {
    switch (message.getType()) {
      case PACKET_IN, FLOW_REMOVED, PORT_STATUS -> toCore.accept(bytes(message));
      default -> {
        if (xids.isForCore((int) message.getXid())) {
          toCore.accept(Xids.toCore(bytes(message)));
        }
      }
    }
  }

  /** Hears each message that goes to the switch, whoever sent it. */
  void noteSent(OFMessage message) {
    if (!(message instanceof Verbatim)) {
      xids.usedByOnos((int) message.getXid());
    }
  }

  private static byte[] bytes(OFMessage message) {
    ByteBuf buffer = Unpooled.buffer();
    message.writeTo(buffer);
    return ByteBufUtil.getBytes(buffer);
  }
}
