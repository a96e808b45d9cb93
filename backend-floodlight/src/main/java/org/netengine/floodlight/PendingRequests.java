package org.netengine.floodlight;

import static org.netengine.floodlight.Installation.CORE;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/** The requests for whose answers Floodlight holds a future. Any thread may use it. */
final class PendingRequests {
  private static final String FUTURE = "com.google.common.util.concurrent.SettableFuture";

  /** As long as Floodlight itself waits. */
  private static final int PATIENCE_SECONDS = 60;

  private record Key(DatapathId datapath, int xid) {}

  /**
   * One open request.
   *
   * @param parts of a statistics reply, so far
   */
  private record Open(CompletableFuture<Object> answer, boolean wantsList, List<Object> parts) {}

  private final LoxiBridge codec;
  private final ReflectiveCall newFuture;
  private final ReflectiveCall succeed;
  private final ReflectiveCall fail;
  private final ReflectiveCall newError;
  private final Map<Key, Open> open = new ConcurrentHashMap<>();

  PendingRequests(Installation installation, LoxiBridge codec) {
    this.codec = codec;
    newFuture = installation.method(FUTURE, "create");
    succeed = installation.method(FUTURE, "set", "Object");
    fail = installation.method(FUTURE, "setException", "Throwable");
    newError = installation.constructor(CORE + "internal.OFErrorMsgException", "OFErrorMsg");
  }

  /** Returns the ListenableFuture of a request that is about to be sent. */
  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome goes to Floodlight's future.
  Object expect(DatapathId datapath, byte[] request, boolean wantsList) {
    Object future = newFuture.with();
    Key key = new Key(datapath, Header.xid(request));
    Open entry = new Open(new CompletableFuture<>(), wantsList, new ArrayList<>());
    open.put(key, entry);
    entry
        .answer()
        .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .whenComplete(
            (answer, failure) -> {
              open.remove(key, entry);
              if (failure == null) {
                succeed.run(future, answer);
              } else {
                fail.run(future, failure);
              }
            });
    return future;
  }

  /** Takes a message if it answers a request, and says whether it did. */
  boolean answer(DatapathId datapath, byte[] message) {
    Open entry = open.get(new Key(datapath, Header.xid(message)));
    if (entry == null || isUnasked(message)) {
      return false;
    }
    Object decoded = codec.decode(message);
    if (Kind.of(message) == Kind.ERROR) {
      entry.answer().completeExceptionally((Throwable) newError.with(decoded));
    } else if (entry.wantsList()) {
      entry.parts().add(decoded);
      if (!Header.hasMoreParts(message)) {
        entry.answer().complete(entry.parts());
      }
    } else {
      entry.answer().complete(decoded);
    }
    return true;
  }

  private static boolean isUnasked(byte[] message) {
    return switch (Kind.of(message)) {
      case PACKET_IN, FLOW_REMOVED, PORT_STATUS, ECHO_REQUEST -> true;
      default -> false;
    };
  }

  void failAll(DatapathId datapath, Throwable reason) {
    open.forEach(
        (key, entry) -> {
          if (key.datapath().equals(datapath)) {
            entry.answer().completeExceptionally(reason);
          }
        });
  }
}
