package org.netengine.apps.fabric;

import com.google.common.base.Ticker;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import java.time.Duration;
import org.netengine.apps.api.Scheduler;
import org.netengine.flow.packet.Packet;

/** Short and bounded memories. */
public final class BoundedCaches {
  private BoundedCaches() {}

  public static <K, V> Cache<K, V> cache(Scheduler clock, int capacity, Duration life) {
    Ticker ticker =
        new Ticker() {
          @Override
          public long read() {
            return clock.nanos();
          }
        };
    return CacheBuilder.newBuilder()
        .ticker(ticker)
        .concurrencyLevel(1)
        .maximumSize(capacity)
        .expireAfterWrite(life)
        .build();
  }

  /** Stands for a frame's bytes. */
  public static HashCode keyOf(Packet packet) {
    return Hashing.murmur3_128().hashBytes(packet.bytes());
  }
}
