package org.netengine.api;

/** Something that lasts until it is closed. Closing twice is harmless. */
public interface Registration extends AutoCloseable {
  @Override
  void close();
}
