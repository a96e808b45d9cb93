package org.netengine.cluster.switches;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Tenant;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.netip.DatapathId;

/** The listener and the observers, who know only the switches that this engine owns. */
public final class OwnedSwitchListeners {
  private final List<SwitchObserver> observers = new CopyOnWriteArrayList<>();
  private final Map<DatapathId, SwitchLink> links = new LinkedHashMap<>();
  private @Nullable NetworkListener listener;
  private boolean serving;

  /** Returns whether this is the first listener ever. */
  public boolean admit(NetworkListener next) {
    boolean first = listener == null;
    listener = next;
    serving = true;
    return first;
  }

  /** The listener owns no switch any more, so what it still hears has no effect. */
  public void dismiss() {
    serving = false;
  }

  boolean isServing() {
    return serving;
  }

  public NetworkListener listener() {
    return requireNonNull(listener, "nobody serves the network yet");
  }

  Tenant tenant() {
    return listener().tenant().orElseThrow();
  }

  public List<SwitchLink> switches() {
    return List.copyOf(links.values());
  }

  public Registration observe(SwitchObserver observer) {
    observers.add(observer);
    links.values().forEach(observer::connected);
    return () -> observers.remove(observer);
  }

  /** The task tells the listener. */
  void add(SwitchLink link, Consumer<SwitchLink> connect) {
    links.put(link.id(), link);
    connect.accept(link);
    observers.forEach(observer -> observer.connected(link));
  }

  void remove(SwitchLink link, Consumer<SwitchLink> disconnect) {
    links.remove(link.id());
    try {
      disconnect.accept(link);
    } finally {
      observers.forEach(observer -> observer.disconnected(link));
    }
  }

  void deliver(SwitchLink link, byte[] openFlow) {
    for (SwitchObserver observer : observers) {
      if (observer.takes(link, openFlow)) {
        return;
      }
    }
    listener().fromSwitch(link, openFlow);
  }
}
