package org.netengine.netip.client;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Protocol;
import org.netengine.netip.QueueLimits;
import org.netengine.netip.proxy.Switchboard;

/**
 * Attaches a backend to each engine of a cluster. One thread runs the {@link Switchboard} and the
 * listeners, so an engine that is away holds up no other.
 */
final class EveryEngine implements Uplink {
  private static final int MAX_UNSENT = 16_384;

  /** A module as its user sees it, and as each engine does. */
  private record Line(
      RemoteModule outer, Map<OneEngine, RemoteModule> inner, Set<OneEngine> attached) {}

  private final List<OneEngine> engines = new ArrayList<>();

  /** By the ids that messages have on the switchboard. The controller's is 0. */
  private final List<Line> lines = new CopyOnWriteArrayList<>();

  private final Switchboard<OneEngine> switchboard =
      new Switchboard<>(this::toEngine, this::toModule);
  private final Semaphore room = new Semaphore(QueueLimits.PER_PEER);

  /** The bytes from the engines that wait for the worker. */
  private final AtomicLong undelivered = new AtomicLong();

  private final ThreadPoolExecutor worker;

  private volatile @Nullable Thread thread;

  EveryEngine(List<CoreAddress> addresses, String name, ModuleListener controllerListener) {
    worker =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> thread = new Thread(task, name),
            new ThreadPoolExecutor.DiscardPolicy());
    Line line = addLine(name, controllerListener);
    for (CoreAddress address : addresses) {
      OneEngine engine = new OneEngine(address, name, new Tap(line, engines.size()));
      engines.add(engine);
      line.inner.put(engine, engine.controller());
    }
  }

  private Line addLine(String name, ModuleListener listener) {
    Line line =
        new Line(
            new RemoteModule(name, listener, this::send),
            new ConcurrentHashMap<>(),
            new HashSet<>());
    line.outer.assign(new ModuleId(lines.size()));
    lines.add(line);
    return line;
  }

  @Override
  public RemoteModule controller() {
    return lines.get(0).outer;
  }

  @Override
  public synchronized RemoteModule addModule(String name, ModuleListener listener) {
    Line line = addLine(name, listener);
    for (int i = 0; i < engines.size(); i++) {
      line.inner.put(engines.get(i), engines.get(i).addModule(name, new Tap(line, i)));
    }
    return line.outer;
  }

  private void send(Message message) {
    if (Thread.currentThread().equals(thread)) {
      switchboard.fromBackend(message);
      return;
    }
    int bytes = Math.max(message.payload().length, QueueLimits.PER_PEER / MAX_UNSENT);
    room.acquireUninterruptibly(bytes);
    worker.execute(
        () -> {
          room.release(bytes);
          switchboard.fromBackend(message);
        });
  }

  private void toEngine(OneEngine engine, Message message) {
    requireNonNull(lines.get(message.module().value()).inner.get(engine))
        .send(message.type(), message.nxid(), message.datapath(), message.payload());
  }

  private void toModule(Message message) {
    lines.get(message.module().value()).outer.deliver(message);
  }

  @Override
  public Set<Protocol> agreed() {
    return engines.stream()
        .map(OneEngine::agreed)
        .filter(it -> !it.isEmpty())
        .findFirst()
        .orElse(Set.of());
  }

  @Override
  public void start(List<Protocol> offered) {
    List<Protocol> all = new ArrayList<>(offered);
    all.add(Protocol.FOLLOWS_OWNERS);
    engines.forEach(engine -> engine.start(all));
  }

  @Override
  public void close() {
    if (!Thread.currentThread().equals(thread)) {
      CompletableFuture.runAsync(() -> {}, worker)
          .completeOnTimeout(null, 1, TimeUnit.SECONDS)
          .join();
    }
    engines.forEach(OneEngine::close);
    worker.shutdown();
    room.release(QueueLimits.PER_PEER);
  }

  /** Takes what one engine has for one module to the worker. */
  private final class Tap implements ModuleListener {
    private final Line line;
    private final int index;

    Tap(Line line, int index) {
      this.line = line;
      this.index = index;
    }

    @Override
    public void received(RemoteModule module, Message message) {
      int bytes = QueueLimits.cost(message.payload());
      if (undelivered.addAndGet(bytes) > QueueLimits.PER_PEER) {
        // To wait here could deadlock with a listener that sends, and a gap would mislead it.
        undelivered.addAndGet(-bytes);
        Failures.report(
            "The listeners of %s are %s behind, so it leaves an engine and attaches again"
                .formatted(controller().name(), QueueLimits.describe(QueueLimits.PER_PEER)));
        engines.get(index).startOver();
        return;
      }
      worker.execute(
          () -> {
            undelivered.addAndGet(-bytes);
            switchboard.fromEngine(engines.get(index), message.under(line.outer.id()));
          });
    }

    @Override
    public void attached(RemoteModule module) {
      worker.execute(
          () -> {
            line.inner.put(engines.get(index), module);
            line.attached.add(engines.get(index));
            line.outer.attach();
          });
    }

    @Override
    public void detached(RemoteModule module) {
      worker.execute(
          () -> {
            // A module can be refused while the others stay attached.
            if (line.outer.id().equals(ModuleId.NONE)) {
              switchboard.lost(engines.get(index));
            }
            line.attached.remove(engines.get(index));
            if (line.attached.isEmpty()) {
              line.outer.detach();
            }
          });
    }
  }
}
