package org.netengine.cluster.zookeeper;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.curator.framework.api.BackgroundCallback;
import org.apache.curator.framework.api.CuratorEvent;
import org.apache.zookeeper.KeeperException;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;

/** A {@link Ledger} whose keys are the children of one node. */
record ZooKeeperLedger(ZooKeeperSession session, String folder, Executor loop) implements Ledger {
  interface Request {
    void send(BackgroundCallback callback) throws Exception;
  }

  private String path(String key) {
    return folder + "/" + ZooKeeperSession.node(key);
  }

  @Override
  public CompletableFuture<Optional<Entry>> read(String key) {
    // The server that this engine talks to may be behind the others.
    return ask(then -> session.client().sync().inBackground(then).forPath(folder))
        .thenCompose(
            synced -> ask(then -> session.client().getData().inBackground(then).forPath(path(key))))
        .thenApply(
            answer ->
                succeeded(answer)
                    ? Optional.of(new Entry(answer.getData(), answer.getStat().getVersion()))
                    : Optional.empty());
  }

  @Override
  public CompletableFuture<Boolean> replace(String key, int version, byte[] value) {
    if (value.length > MAX_BYTES) {
      return CompletableFuture.failedFuture(
          new IllegalArgumentException(
              "a value of " + value.length + " bytes is over the limit of " + MAX_BYTES));
    }
    return ask(version == ABSENT
            ? then ->
                session
                    .client()
                    .create()
                    .creatingParentsIfNeeded()
                    .inBackground(then)
                    .forPath(path(key), value)
            : then ->
                session
                    .client()
                    .setData()
                    .withVersion(version)
                    .inBackground(then)
                    .forPath(path(key), value))
        .thenApply(ZooKeeperLedger::succeeded);
  }

  @Override
  public CompletableFuture<Boolean> remove(String key, int version) {
    return version == ABSENT
        ? read(key).thenApply(Optional::isEmpty)
        : ask(then ->
                session
                    .client()
                    .delete()
                    .withVersion(version)
                    .inBackground(then)
                    .forPath(path(key)))
            .thenApply(ZooKeeperLedger::succeeded);
  }

  static CompletableFuture<CuratorEvent> ask(Request request) {
    CompletableFuture<CuratorEvent> answer = new CompletableFuture<>();
    try {
      request.send((unused, event) -> answer.complete(event));
    } catch (Exception e) {
      answer.completeExceptionally(e);
    }
    return answer.orTimeout(1, TimeUnit.MINUTES);
  }

  static boolean succeeded(CuratorEvent answer) {
    KeeperException.Code code = KeeperException.Code.get(answer.getResultCode());
    return switch (code) {
      case OK -> true;
      case NONODE, NODEEXISTS, BADVERSION -> false;
      default -> throw new CompletionException(KeeperException.create(code));
    };
  }

  @Override
  public Registration watch(BiConsumer<String, Optional<Entry>> listener) {
    return ChildWatcher.watch(
        session,
        folder,
        loop,
        (node, child) ->
            listener.accept(
                ZooKeeperSession.key(node),
                child.map(it -> new Entry(it.getData(), it.getStat().getVersion()))));
  }
}
