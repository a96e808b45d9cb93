package org.netengine.api.network;

/**
 * Watches the switches beside the {@link NetworkListener}, on the event loop. It must not throw.
 */
public interface SwitchObserver {
  /** Rules with this cookie are an observer's. They are left out of every listing of a switch. */
  long COOKIE = 0x4E45_4F42_5345_5256L;

  /** Comes after the listener has heard of it. */
  void connected(SwitchLink link);

  void disconnected(SwitchLink link);

  /**
   * Sees a message before the listener does. Every packet passes here, so it must be quick.
   *
   * @return true to keep the message from the listener
   */
  boolean takes(SwitchLink link, byte[] openFlow);
}
