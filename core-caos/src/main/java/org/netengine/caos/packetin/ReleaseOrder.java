package org.netengine.caos.packetin;

import com.google.common.collect.Iterators;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.netengine.flow.match.Bits;

/**
 * Lets the results of one switch's packets leave in the order in which the packets came. One that
 * is overdue steps out of that order, and from then on holds back only its own flow.
 */
final class ReleaseOrder implements Iterable<PacketTransaction> {
  /** A task that waits for every packet up to a number. */
  private record Waiter(long number, Runnable task) {}

  private final IntConsumer left;
  private final Deque<PacketTransaction> inOrder = new ArrayDeque<>();

  /** Those that have stepped out, oldest first. All are older than those in order. */
  private final Set<PacketTransaction> delayed = new LinkedHashSet<>();

  private final Map<Bits, Deque<PacketTransaction>> delayedByFlow = new HashMap<>();
  private final Deque<Bits> changedFlows = new ArrayDeque<>();
  private final Deque<Waiter> waiters = new ArrayDeque<>();
  private long latest;
  private boolean advancing;

  /** {@code left} hears how many remain, whenever one leaves. */
  ReleaseOrder(IntConsumer left) {
    this.left = left;
  }

  int size() {
    return inOrder.size() + delayed.size();
  }

  int delayedCount() {
    return delayed.size();
  }

  void add(PacketTransaction transaction) {
    inOrder.add(transaction);
    latest = transaction.number();
  }

  /** Oldest first. */
  @Override
  public Iterator<PacketTransaction> iterator() {
    return delayed.isEmpty()
        ? inOrder.iterator()
        : Iterators.concat(delayed.iterator(), inOrder.iterator());
  }

  /** Runs a task once the packets that are now in flight have left. */
  void afterAll(Runnable task) {
    if (size() == 0) {
      task.run();
    } else {
      waiters.add(new Waiter(latest, task));
    }
  }

  /** Sends what can leave, now that one packet has its result or something to send. */
  void advance(PacketTransaction changed) {
    if (!delayed.isEmpty() && delayed.contains(changed)) {
      changedFlows.add(changed.flow());
    }
    advance();
  }

  /** Sends what can leave, now that time has passed. */
  void advance() {
    if (advancing) {
      return;
    }
    advancing = true;
    try {
      do {
        advanceInOrder();
        while (!changedFlows.isEmpty()) {
          advanceFlow(changedFlows.remove());
        }
      } while (!inOrder.isEmpty() && inOrder.element().isFinished());
    } finally {
      advancing = false;
    }
  }

  private void advanceInOrder() {
    while (!inOrder.isEmpty()) {
      PacketTransaction first = inOrder.element();
      boolean behindItsFlow = !delayed.isEmpty() && delayedByFlow.containsKey(first.flow());
      if (behindItsFlow || (!first.isFinished() && first.isOverdue())) {
        delayed.add(inOrder.remove());
        delayedByFlow.computeIfAbsent(first.flow(), unused -> new ArrayDeque<>(1)).add(first);
        changedFlows.add(first.flow());
      } else if (first.isFinished()) {
        release(inOrder.remove());
      } else {
        first.release();
        return;
      }
    }
  }

  private void advanceFlow(Bits flow) {
    Deque<PacketTransaction> line = delayedByFlow.get(flow);
    while (line != null && !line.isEmpty() && line.element().isFinished()) {
      PacketTransaction done = line.remove();
      if (line.isEmpty()) {
        delayedByFlow.remove(flow);
      }
      delayed.remove(done);
      release(done);
    }
    if (line != null && !line.isEmpty()) {
      line.element().release();
    }
  }

  private void release(PacketTransaction done) {
    left.accept(size());
    done.release();
    while (!waiters.isEmpty()
        && (size() == 0 || iterator().next().number() > waiters.element().number)) {
      waiters.remove().task.run();
    }
  }
}
