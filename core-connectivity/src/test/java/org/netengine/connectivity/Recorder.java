package org.netengine.connectivity;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchLink;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;

/** A listener that writes down what it hears, such as {@code +switch 1} or {@code -module Nat}. */
class Recorder implements NetworkListener {
  final BlockingQueue<String> news = new LinkedBlockingQueue<>();
  final Map<String, ModuleLink> modules = new ConcurrentHashMap<>();
  final Map<Long, SwitchLink> switches = new ConcurrentHashMap<>();
  boolean allowsRelay = true;

  /** What was heard since the last call. */
  List<String> take() {
    List<String> taken = new ArrayList<>();
    news.drainTo(taken);
    return taken;
  }

  @Override
  public void switchConnected(SwitchLink link) {
    switches.put(link.id().value(), link);
    news.add("+switch " + link.id().value());
  }

  @Override
  public void switchDisconnected(SwitchLink link) {
    news.add("-switch " + link.id().value());
  }

  @Override
  public void fromSwitch(SwitchLink link, byte[] openFlow) {
    news.add(Kind.of(openFlow) + " from " + link.id().value());
  }

  @Override
  public void moduleConnected(ModuleLink module) {
    modules.put(module.name(), module);
    news.add("+module " + module.name());
  }

  @Override
  public void moduleDisconnected(ModuleLink module) {
    news.add("-module " + module.name());
  }

  @Override
  public void greetedAgain(Backend backend) {
    news.add("greeted by " + backend.name());
  }

  @Override
  public void fromModule(ModuleLink sender, Message message) {
    news.add(message.type() + " from " + sender.name());
  }

  @Override
  public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
    return allowsRelay;
  }
}
