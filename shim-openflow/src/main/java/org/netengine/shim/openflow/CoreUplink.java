package org.netengine.shim.openflow;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Names;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the sessions share: the connection to the core, and who holds which datapath id. */
final class CoreUplink implements ShimListener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CoreUplink.class);

  private static final long QUIET_NANOS = Duration.ofSeconds(1).toNanos();

  private final Map<DatapathId, SwitchSession> sessions = new ConcurrentHashMap<>();
  private final ShimLink client;
  private final SendBudget budget;
  private final Consumer<String> overflows;
  private long complainedAt = System.nanoTime() - QUIET_NANOS;
  private long complaints;

  /** {@code overflows} hears, on any thread, of each switch that is cut off for not reading. */
  CoreUplink(
      Function<ShimListener, ShimLink> toCore, SendBudget budget, Consumer<String> overflows) {
    this.budget = budget;
    this.overflows = overflows;
    client = toCore.apply(this);
  }

  SendBudget budget() {
    return budget;
  }

  void overflowed(String detail) {
    overflows.accept(detail);
  }

  void start() {
    client.start();
  }

  /** Gives the id to this session if it is free, and returns who has it. */
  SwitchSession claim(DatapathId datapath, SwitchSession session) {
    return sessions.computeIfAbsent(datapath, free -> session);
  }

  void switchUp(DatapathId datapath, byte[] features) {
    client.switchUp(datapath, features);
  }

  void switchDown(DatapathId datapath) {
    sessions.remove(datapath);
    client.switchDown(datapath);
  }

  void send(DatapathId datapath, byte[] openFlow) {
    client.send(datapath, openFlow);
  }

  boolean isCongested() {
    return client.isCongested();
  }

  void whenDrained(Runnable task) {
    client.whenDrained(task);
  }

  /** Logs at most once a second, since a refused switch tries again and again. */
  void complain(String text) {
    complaints++;
    if (System.nanoTime() - complainedAt >= QUIET_NANOS) {
      complainedAt = System.nanoTime();
      LOG.warn("{} ({} disconnected so far)", Names.printable(text), complaints);
    }
  }

  @Override
  public void attached() {
    sessions.values().forEach(SwitchSession::introduce);
  }

  @Override
  public void toSwitch(Message message) {
    // With no session, the switch has just gone, and the core is about to hear of it.
    SwitchSession session = sessions.get(message.datapath());
    if (session != null && message.type() == MessageType.OPENFLOW) {
      session.send(message.payload());
    }
  }

  @Override
  public void close() {
    client.close();
  }
}
