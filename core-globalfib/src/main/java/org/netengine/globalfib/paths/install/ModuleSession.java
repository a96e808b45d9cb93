package org.netengine.globalfib.paths.install;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.client.RemoteModule;

/** One introduction of a switch to the module. Answers come on the client's thread. */
final class ModuleSession {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** How the cause begins when a switch does not know an action or a field. */
  static final String UNSUPPORTED = "it lacks an action or a match";

  private static final int BAD_ACTION = 2;
  private static final int BAD_MATCH = 4;

  private record Request(List<byte[]> parts, CompletableFuture<List<byte[]>> reply) {}

  private final RemoteModule module;
  private final DatapathId datapath;
  private final Version version;
  private final AtomicInteger lastXid;
  private final Map<Integer, Request> requests = new ConcurrentHashMap<>();
  private final Map<Integer, String> errors = new ConcurrentHashMap<>();
  private volatile boolean ended;

  /** The XIDs are shared, so that a late answer from an earlier session is taken for none. */
  ModuleSession(RemoteModule module, DatapathId datapath, Version version, AtomicInteger lastXid) {
    this.module = module;
    this.datapath = datapath;
    this.version = version;
    this.lastXid = lastXid;
  }

  /** Sends a command, and gives its XID. */
  int send(FlowMod command) {
    int xid = lastXid.incrementAndGet();
    module.send(0, datapath, command.encode(version, xid));
    return xid;
  }

  /** Waits for the commands so far, and gives why some were refused, by XID. */
  CompletableFuture<Map<Integer, String>> barrier() {
    return ask(Header.message(version, Kind.BARRIER_REQUEST, 0))
        .thenApply(
            reply -> {
              Map<Integer, String> refused = Map.copyOf(errors);
              errors.clear();
              return refused;
            });
  }

  CompletableFuture<List<FlowStats>> readRules() {
    return ask(FlowStats.request(version, Match.ALL, 0))
        .thenApply(
            parts -> parts.stream().flatMap(part -> FlowStats.decode(part).stream()).toList());
  }

  private CompletableFuture<List<byte[]>> ask(byte[] message) {
    int xid = lastXid.incrementAndGet();
    Request request = new Request(new ArrayList<>(), new CompletableFuture<>());
    requests.put(xid, request);
    if (ended) {
      end();
    } else {
      module.send(0, datapath, Header.withXid(message, xid));
    }
    return request
        .reply
        .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((parts, failure) -> requests.remove(xid));
  }

  void answered(byte[] message) {
    Request request = requests.get(Header.xid(message));
    if (Kind.of(message) == Kind.ERROR && request == null) {
      errors.put(Header.xid(message), describe(message));
    } else if (request != null && Kind.of(message) == Kind.ERROR) {
      request.reply.completeExceptionally(new IOException(describe(message)));
    } else if (request != null) {
      request.parts.add(message);
      if (!Header.hasMoreParts(message)) {
        request.reply.complete(request.parts);
      }
    }
  }

  private static String describe(byte[] error) {
    Reader body = Reader.body(error);
    int type = body.u16();
    int code = body.u16();
    String numbers = "OpenFlow error type " + type + ", code " + code;
    if (type == BAD_ACTION || type == BAD_MATCH) {
      return UNSUPPORTED + " (" + numbers + ")";
    }
    return type == 5 && code == 1 ? "its table is full" : numbers;
  }

  void end() {
    ended = true;
    requests
        .values()
        .forEach(it -> it.reply.completeExceptionally(new IOException("the switch is gone")));
  }
}
