package org.netengine.netip.client;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.BoundedQueue;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.Names;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.ZeroMqContexts;
import org.netengine.netip.access.ClientKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.ZMQ;

/**
 * The thread that talks to the core. It owns all of a client's state, and other threads hand it
 * tasks. Whenever a handshake goes unanswered or the connection breaks, it starts over on a new
 * socket, so that nothing meant for one core reaches the next.
 */
final class Connection implements Role.Channel, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  private static final long HANDSHAKE_NANOS = Duration.ofSeconds(2).toNanos();
  private static final long HEARTBEAT_NANOS = Duration.ofSeconds(5).toNanos();
  private static final long PAUSE_NANOS = Duration.ofMillis(50).toNanos();
  private static final int MAX_TASKS = 16_384;
  private static final int BATCH = 256;

  private final CoreAddress core;
  private final Optional<ClientKey> key;
  private final String identity;
  private final Thread thread;
  private final BoundedQueue<Runnable> tasks = new BoundedQueue<>(MAX_TASKS, QueueLimits.PER_PEER);
  private final AtomicBoolean woken = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();

  private @Nullable Role role;
  private volatile @Nullable Dealer dealer;
  private volatile boolean established;
  private boolean broken;
  private boolean answered;

  /** When the handshake is given up or, once established, the next heartbeat is due. */
  private long deadline;

  Connection(CoreAddress core, String identity) {
    this.core = core.reachable();
    key = core.credentials().key();
    this.identity = Names.check(identity);
    thread = new Thread(this::run, identity);
  }

  void start(Role played) {
    role = played;
    thread.start();
  }

  private Role role() {
    return requireNonNull(role);
  }

  @Override
  public boolean isEstablished() {
    return established;
  }

  /** Runs a task on the connection's thread, in order. Waits while too many are queued. */
  void execute(Runnable task) {
    execute(task, 0);
  }

  /** Likewise, for a task that holds a message of so many bytes. */
  void execute(Runnable task, int bytes) {
    while (!tasks.offer(task, bytes) && !closed.get() && thread.isAlive()) {
      if (Thread.currentThread().equals(thread)) {
        runTasks();
      } else if (awaitRoom(task, bytes)) {
        break;
      }
    }
    if (!woken.get() && !woken.getAndSet(true) && !Thread.currentThread().equals(thread)) {
      interrupt(woken);
    }
  }

  private boolean awaitRoom(Runnable task, int bytes) {
    try {
      return tasks.offer(task, bytes, Duration.ofSeconds(1));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(identity + " was interrupted while it waited to send", e);
    }
  }

  /** Whether the queue of tasks is filling, so that those who can should hold back. */
  boolean isCongested() {
    return tasks.isCongested();
  }

  @Override
  public void write(Message message) {
    if (!broken && !requireNonNull(dealer).send(message.encode(), closed)) {
      broken = true;
    }
  }

  @Override
  public void established() {
    established = true;
    deadline = System.nanoTime() + HEARTBEAT_NANOS;
    LOG.info("{} is attached to the core at {}", identity, core);
  }

  @Override
  public void progressed() {
    if (!established) {
      deadline = System.nanoTime() + HANDSHAKE_NANOS;
    }
  }

  @Override
  public void restart() {
    broken = true;
  }

  /** Runs code of the client's user, whose failure must not end the connection. */
  void guard(Runnable action) {
    guard(identity, action);
  }

  static void guard(String identity, Runnable action) {
    try {
      action.run();
    } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
      Failures.report("A listener of " + identity + " failed", e);
    }
  }

  private void run() {
    while (!closed.get()) {
      // The end of a context is what makes sure that its connection is closed.
      try (ZMQ.Context context = ZeroMqContexts.create();
          Dealer socket = new Dealer(context, core, identity, key)) {
        dealer = socket;
        converse(socket);
      } catch (IllegalArgumentException e) {
        // The core's host name may resolve later.
        LOG.warn("{} {}", identity, e.getMessage());
        LockSupport.parkNanos(HANDSHAKE_NANOS);
      }
    }
  }

  private void converse(Dealer socket) {
    broken = false;
    answered = false;
    deadline = System.nanoTime() + HANDSHAKE_NANOS;
    role().greet();
    while (!broken && !closed.get()) {
      woken.set(false);
      boolean busy = receive(socket);
      busy |= runTasks();
      long remaining = deadline - System.nanoTime();
      if (remaining <= 0) {
        deadlinePassed();
      } else if (!busy && !broken && !closed.get()) {
        socket.awaitInput(remaining, woken);
      }
    }
    if (established) {
      end(socket);
    }
    if (broken && answered && !closed.get()) {
      // What broke this connection may break the next at once.
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  private boolean receive(Dealer socket) {
    for (int i = 0; i < BATCH && !broken; i++) {
      byte[] frame = socket.receive();
      if (frame == null) {
        return false;
      }
      if (Dealer.meansBroken(frame)) {
        // Something that accepts and hangs up at once must not make us spin.
        broken = answered;
      } else {
        answered = true;
        deliver(frame);
      }
    }
    return true;
  }

  private void deliver(byte[] frame) {
    try {
      role().received(Message.decode(frame));
    } catch (MalformedMessageException e) {
      LOG.warn("{} ignores a message from the core: {}", identity, e.getMessage());
    }
  }

  /** Runs those that are queued now, and returns whether there were any. */
  private boolean runTasks() {
    int count = tasks.size();
    for (int i = 0; i < count; i++) {
      Runnable task = tasks.poll();
      if (task != null) {
        guard(task);
      }
    }
    return count > 0;
  }

  private void deadlinePassed() {
    if (established) {
      deadline = System.nanoTime() + HEARTBEAT_NANOS;
      write(Messages.heartbeat(role().id()));
      role().afterHeartbeat();
    } else {
      restart();
    }
  }

  private void end(Dealer socket) {
    if (broken) {
      LOG.warn("{} lost the core at {}, and will attach again", identity, core);
    } else {
      socket.linger();
    }
    established = false;
    role().lost();
  }

  private void interrupt(AtomicBoolean flag) {
    Dealer current = dealer;
    if (current != null) {
      current.interrupt(flag);
    }
  }

  /** Sends what is queued, if the core takes it promptly, and stops the thread. */
  @Override
  public void close() {
    boolean queued = tasks.offer(() -> closed.set(true), 0);
    if (Thread.currentThread().equals(thread)) {
      closed.compareAndSet(false, !queued);
      return;
    }
    woken.set(true);
    interrupt(woken);
    join(Duration.ofSeconds(1));
    closed.set(true);
    interrupt(closed);
    LockSupport.unpark(thread);
    join(Duration.ofSeconds(5));
  }

  private void join(Duration patience) {
    try {
      thread.join(patience.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
