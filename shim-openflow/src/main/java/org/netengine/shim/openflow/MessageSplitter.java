package org.netengine.shim.openflow;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;
import org.netengine.flow.openflow.Header;

/** Cuts a switch's stream into messages, each a byte array. */
final class MessageSplitter extends ByteToMessageDecoder {
  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf stream, List<Object> messages) {
    if (stream.readableBytes() < Header.LENGTH) {
      return;
    }
    int length = stream.getUnsignedShort(stream.readerIndex() + 2);
    if (length < Header.LENGTH) {
      stream.skipBytes(stream.readableBytes());
      throw new CorruptedFrameException("it sent a message that claims a length of " + length);
    }
    if (stream.readableBytes() >= length) {
      byte[] message = new byte[length];
      stream.readBytes(message);
      messages.add(message);
    }
  }
}
