package org.netengine.testing;

import java.util.Arrays;
import java.util.BitSet;

/** Numbered messages, with when each was sent and came back. Any thread may call it. */
public final class Sequence {
  /** What became of the messages. */
  public record Tally(int sent, long lost, long duplicated, long reordered) {
    public boolean isWhole() {
      return lost == 0 && duplicated == 0 && reordered == 0;
    }

    @Override
    public String toString() {
      return "%d sent, %d lost, %d duplicated, %d reordered"
          .formatted(sent, lost, duplicated, reordered);
    }
  }

  private final BitSet arrived = new BitSet();
  private long[] sentAt = new long[1024];
  private long[] latency = new long[1024];
  private int sent;
  private int received;
  private int last = -1;
  private long duplicated;
  private long reordered;

  /** The number of a message that is sent now. */
  public synchronized int next() {
    if (sent == sentAt.length) {
      sentAt = Arrays.copyOf(sentAt, 2 * sent);
      latency = Arrays.copyOf(latency, 2 * sent);
    }
    sentAt[sent] = System.nanoTime();
    return sent++;
  }

  public synchronized void arrived(int number) {
    if (arrived.get(number)) {
      duplicated++;
      return;
    }
    arrived.set(number);
    latency[number] = System.nanoTime() - sentAt[number];
    reordered += number < last ? 1 : 0;
    last = number;
    received++;
  }

  public synchronized int sent() {
    return sent;
  }

  public synchronized int inFlight() {
    return sent - received;
  }

  /** Whether this message, or a later one, has come back. */
  public synchronized boolean hasReached(int number) {
    return arrived.length() > number;
  }

  /** In nanoseconds, of the messages from one number up to another. */
  public synchronized long[] latencies(int from, int to) {
    return Arrays.copyOfRange(latency, from, to);
  }

  public synchronized Tally tally() {
    return new Tally(sent, inFlight(), duplicated, reordered);
  }
}
