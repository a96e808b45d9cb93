package org.netengine.connectivity;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.netip.DatapathId;

/** The place of the one listener. It may be empty, and what the listener throws ends here. */
final class ListenerSlot {
  private final IncidentLog incidents;
  private @Nullable NetworkListener listener;

  ListenerSlot(IncidentLog incidents) {
    this.incidents = incidents;
  }

  boolean isPresent() {
    return listener != null;
  }

  void admit(NetworkListener newListener) {
    listener = newListener;
  }

  void dismiss() {
    listener = null;
  }

  void tell(Consumer<NetworkListener> news) {
    if (listener != null) {
      try {
        news.accept(listener);
      } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError failure) {
        incidents.failed(failure);
      }
    }
  }

  boolean mayRelay(ModuleLink module, DatapathId datapath) {
    return listener != null && listener.mayRelay(module, datapath);
  }
}
