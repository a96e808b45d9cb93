package org.netengine.api.network;

import java.util.concurrent.CompletableFuture;

/** Reaches switches that listen for controllers. Provided by the built-in shim. */
public interface SwitchDialer {
  /** Completes when TCP is connected. The switch then joins the {@link Network} as any other. */
  CompletableFuture<Void> dial(String host, int port);
}
