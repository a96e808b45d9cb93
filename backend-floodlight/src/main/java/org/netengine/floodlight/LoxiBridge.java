package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.PROTOCOL;

import java.util.Arrays;

/** Turns bytes into messages of Floodlight's own OpenFlowJ, and back. */
final class LoxiBridge {
  private static final String BUFFER = "io.netty.buffer.ByteBuf";
  private static final String BUFFERS = "io.netty.buffer.Unpooled";

  private final Object reader;
  private final ReflectiveCall readFrom;
  private final ReflectiveCall writeTo;
  private final ReflectiveCall wrap;
  private final ReflectiveCall allocate;
  private final ReflectiveCall array;
  private final ReflectiveCall length;

  LoxiBridge(Installation installation) {
    readFrom = installation.method(PROTOCOL + "OFMessageReader", "readFrom", "ByteBuf");
    writeTo = installation.method(PROTOCOL + "OFMessage", "writeTo", "ByteBuf");
    wrap = installation.method(BUFFERS, "wrappedBuffer", "byte[]");
    allocate = installation.method(BUFFERS, "buffer");
    array = installation.method(BUFFER, "array");
    length = installation.method(BUFFER, "writerIndex");
    reader = installation.method(PROTOCOL + "OFFactories", "getGenericReader").with();
  }

  Object decode(byte[] message) {
    return readFrom.on(reader, wrap.with((Object) message));
  }

  byte[] encode(Object message) {
    Object buffer = allocate.with();
    writeTo.run(message, buffer);
    return Arrays.copyOf((byte[]) array.on(buffer), (int) length.on(buffer));
  }
}
