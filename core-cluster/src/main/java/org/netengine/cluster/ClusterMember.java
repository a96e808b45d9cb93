package org.netengine.cluster;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.Clustering;
import org.netengine.api.network.Network;
import org.netengine.api.network.SwitchDialer;
import org.netengine.cluster.membership.ClusterSettings;
import org.netengine.cluster.membership.JoinedCluster;

/** The {@link Clustering} service. */
public final class ClusterMember implements Clustering, AutoCloseable {
  private final ClusterSettings settings;
  private volatile SwitchDialer dialer =
      (host, port) -> CompletableFuture.failedFuture(new IOException("it has no built-in shim"));
  private @Nullable JoinedCluster cluster;
  private @Nullable Network refused;
  private String refusal = "";

  public ClusterMember(ClusterSettings settings) {
    this.settings = settings;
  }

  public void dialWith(SwitchDialer shim) {
    dialer = shim;
  }

  @Override
  public synchronized Network join(Network attached) throws IOException {
    if (attached.equals(refused)) {
      // Blueprint asks once for each bundle that wants the network.
      throw new IOException(refusal);
    }
    close();
    Thread thread = Thread.currentThread();
    ClassLoader callers = thread.getContextClassLoader();
    // The libraries find their parts through it, and so do the threads that they start.
    thread.setContextClassLoader(ClusterMember.class.getClassLoader());
    try {
      cluster = new JoinedCluster(settings, attached);
    } catch (IOException e) {
      refused = attached;
      refusal = String.valueOf(e.getMessage());
      throw e;
    } finally {
      thread.setContextClassLoader(callers);
    }
    attached.takeModuleIdsFrom(cluster::moduleId);
    return new ClusterNetwork(
        attached, cluster, (host, port) -> dialer.dial(host, port), settings.balance());
  }

  @Override
  public synchronized void close() {
    if (cluster != null) {
      cluster.close();
      cluster = null;
    }
  }
}
