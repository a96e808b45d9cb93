package org.netengine.netip;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A queue between threads that bounds both the number of its items and the bytes that they hold.
 */
public final class BoundedQueue<T> {
  private record Entry<T>(T item, int bytes) {}

  private final int maxItems;
  private final long maxBytes;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasRoom = lock.newCondition();
  private final Condition hasItems = lock.newCondition();
  private final Queue<Entry<T>> entries = new ArrayDeque<>();
  private volatile int size;
  private volatile long bytes;

  public BoundedQueue(int maxItems, long maxBytes) {
    this.maxItems = maxItems;
    this.maxBytes = maxBytes;
  }

  /** Adds an item, unless the queue is full. */
  public boolean offer(T item, int itemBytes) {
    lock.lock();
    try {
      if (size == maxItems || (size > 0 && bytes + itemBytes > maxBytes)) {
        return false;
      }
      entries.add(new Entry<>(item, itemBytes));
      note(itemBytes);
      hasItems.signal();
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Adds an item, unless the queue stays full for this long. */
  public boolean offer(T item, int itemBytes, Duration patience) throws InterruptedException {
    lock.lock();
    try {
      for (long left = patience.toNanos(); !offer(item, itemBytes); ) {
        if (left <= 0) {
          return false;
        }
        left = hasRoom.awaitNanos(left);
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  public @Nullable T poll() {
    lock.lock();
    try {
      Entry<T> first = entries.poll();
      if (first == null) {
        return null;
      }
      note(-first.bytes);
      hasRoom.signalAll();
      return first.item;
    } finally {
      lock.unlock();
    }
  }

  /** The first item, or null if none comes for this long. */
  public @Nullable T poll(Duration patience) throws InterruptedException {
    lock.lock();
    try {
      for (long left = patience.toNanos(); size == 0 && left > 0; ) {
        left = hasItems.awaitNanos(left);
      }
      return poll();
    } finally {
      lock.unlock();
    }
  }

  public void clear() {
    lock.lock();
    try {
      entries.clear();
      note(-bytes);
      hasRoom.signalAll();
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // The lock is held. Only readers go without.
  private void note(long moreBytes) {
    size = entries.size();
    bytes += moreBytes;
  }

  public int size() {
    return size;
  }

  /** Whether it is over a quarter full, so that those who can should hold back. */
  public boolean isCongested() {
    return size > maxItems / 4 || bytes > maxBytes / 4;
  }
}
