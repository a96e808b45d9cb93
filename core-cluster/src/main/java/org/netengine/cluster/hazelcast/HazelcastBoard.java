package org.netengine.cluster.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.cluster.MembershipListener;
import com.hazelcast.core.EntryEvent;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.map.IMap;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.map.listener.EntryRemovedListener;
import com.hazelcast.map.listener.EntryUpdatedListener;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link Board} in one map. Even Hazelcast's asynchronous calls may block, so none is made on the
 * caller's thread.
 */
@SuppressWarnings("FutureReturnValueIgnored")
record HazelcastBoard(
    EmbeddedHazelcast grid, String name, Executor worker, Executor loop, Runnable requireMerged)
    implements Board {
  private static final Logger LOG = LoggerFactory.getLogger(HazelcastBoard.class);

  private IMap<String, byte[]> map() {
    return grid.member().getMap(name);
  }

  private <T> CompletableFuture<T> call(Function<IMap<String, byte[]>, T> work) {
    try {
      return CompletableFuture.supplyAsync(
          () -> {
            requireMerged.run();
            T result = work.apply(map());
            // A member that was frozen finds out only now that it is alone.
            requireMerged.run();
            return result;
          },
          worker);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public CompletableFuture<Map<String, byte[]>> read(Set<String> keys) {
    return call(map -> map.getAll(keys));
  }

  @Override
  public CompletableFuture<Map<String, byte[]>> readAll() {
    return call(
        map ->
            map.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  @Override
  public CompletableFuture<Void> write(Map<String, byte[]> values) {
    return forAll(values.keySet(), (map, key) -> map.setAsync(key, values.get(key)));
  }

  @Override
  public CompletableFuture<Void> remove(Set<String> keys) {
    return forAll(keys, IMap::deleteAsync);
  }

  private CompletableFuture<Void> forAll(
      Set<String> keys, BiFunction<IMap<String, byte[]>, String, CompletionStage<?>> change) {
    return call(map ->
            keys.stream()
                .map(key -> change.apply(map, key).toCompletableFuture())
                .toArray(CompletableFuture<?>[]::new))
        .thenCompose(CompletableFuture::allOf);
  }

  @Override
  public CompletableFuture<Boolean> replace(
      String key, byte @Nullable [] expected, byte @Nullable [] value) {
    return call(
        map -> {
          if (expected == null) {
            return value == null ? !map.containsKey(key) : map.putIfAbsent(key, value) == null;
          }
          return value == null ? map.remove(key, expected) : map.replace(key, expected, value);
        });
  }

  @Override
  public Registration watch(BiConsumer<String, Optional<byte[]>> listener) {
    Watch watch = new Watch(listener);
    AtomicReference<CompletableFuture<Runnable>> listening = new AtomicReference<>();
    Runnable listen =
        () ->
            listening.set(CompletableFuture.supplyAsync(() -> watch.start(grid.member()), worker));
    Registration restarts = grid.onRestart(listen);
    listen.run();
    return () -> {
      watch.open = false;
      restarts.close();
      requireNonNull(listening.get()).thenAcceptAsync(Runnable::run, worker);
    };
  }

  /**
   * Hazelcast loses events when members fail, so everything is read again after each change of
   * them.
   */
  private final class Watch
      implements EntryAddedListener<String, byte[]>,
          EntryUpdatedListener<String, byte[]>,
          MembershipListener {
    private final BiConsumer<String, Optional<byte[]>> listener;
    private final Set<String> known = new HashSet<>();
    private volatile boolean open = true;

    /**
     * The keys that have changed since the reading began, for which it may be outdated. Null
     * between readings.
     */
    private @Nullable Set<String> overtaken;

    private boolean readAgain;

    Watch(BiConsumer<String, Optional<byte[]>> listener) {
      this.listener = listener;
    }

    Runnable start(HazelcastInstance member) {
      IMap<String, byte[]> map = member.getMap(name);
      UUID entries = map.addEntryListener(this, true);
      // A listener that wants values would be sent each removed one too.
      UUID removals =
          map.addEntryListener((EntryRemovedListener<String, byte[]>) this::changed, false);
      UUID members = member.getCluster().addMembershipListener(this);
      UUID merges =
          member
              .getLifecycleService()
              .addLifecycleListener(
                  event -> {
                    if (event.getState() == LifecycleEvent.LifecycleState.MERGED) {
                      loop.execute(this::refresh);
                    }
                  });
      loop.execute(this::refresh);
      return () -> {
        map.removeEntryListener(entries);
        map.removeEntryListener(removals);
        member.getCluster().removeMembershipListener(members);
        member.getLifecycleService().removeLifecycleListener(merges);
      };
    }

    @Override
    public void entryAdded(EntryEvent<String, byte[]> event) {
      changed(event);
    }

    @Override
    public void entryUpdated(EntryEvent<String, byte[]> event) {
      changed(event);
    }

    private void changed(EntryEvent<String, byte[]> event) {
      Optional<byte[]> value = Optional.ofNullable(event.getValue());
      loop.execute(
          () -> {
            Optional.ofNullable(overtaken).ifPresent(keys -> keys.add(event.getKey()));
            tell(event.getKey(), value);
          });
    }

    private void tell(String key, Optional<byte[]> value) {
      value.ifPresent(present -> known.add(key));
      if ((value.isPresent() || known.remove(key)) && open) {
        listener.accept(key, value);
      }
    }

    private void refresh() {
      readAgain = overtaken != null;
      if (!readAgain && open) {
        Set<String> newer = new HashSet<>();
        overtaken = newer;
        readAll()
            .whenComplete((all, failure) -> loop.execute(() -> refreshed(all, newer, failure)));
      }
    }

    private void refreshed(
        Map<String, byte[]> all, Set<String> newer, @Nullable Throwable failure) {
      overtaken = null;
      if (failure != null) {
        LOG.debug("The board {} cannot be read", name, failure);
        CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, loop).execute(this::refresh);
        return;
      }
      Set<String> keys = new HashSet<>(known);
      keys.addAll(all.keySet());
      keys.removeAll(newer);
      keys.forEach(key -> tell(key, Optional.ofNullable(all.get(key))));
      if (readAgain) {
        refresh();
      }
    }

    @Override
    public void memberAdded(MembershipEvent event) {
      loop.execute(this::refresh);
    }

    @Override
    public void memberRemoved(MembershipEvent event) {
      loop.execute(this::refresh);
    }
  }
}
