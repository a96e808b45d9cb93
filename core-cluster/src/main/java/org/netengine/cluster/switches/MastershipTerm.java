package org.netengine.cluster.switches;

import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.SwitchLink;
import org.netengine.cluster.zookeeper.Membership;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.proxy.Notice;

/**
 * A switch for as long as this engine owns it under one epoch. Nothing passes once the lease has
 * run out.
 */
final class MastershipTerm implements SwitchLink {
  private final SwitchLink connection;
  private final byte[] features;
  private final Membership membership;
  private final EngineId owner;
  private final long epoch;
  private boolean open = true;
  private long sent;
  private int ticket = MigrationMessage.newTicket();

  MastershipTerm(
      SwitchLink connection, byte[] features, Membership membership, EngineId owner, long epoch) {
    this.connection = connection;
    this.features = features;
    this.membership = membership;
    this.owner = owner;
    this.epoch = epoch;
  }

  long epoch() {
    return epoch;
  }

  EngineId owner() {
    return owner;
  }

  /** Once false it stays so, for a message may be missing. */
  boolean isOpen() {
    open = open && membership.holds(owner);
    return open;
  }

  void close() {
    open = false;
  }

  /** Numbers an attempt at a migration, so that a backend knows the later of two. */
  int nextTicket() {
    return ++ticket;
  }

  /** Tells a backend that the switch is here, and that every attempt so far is over. */
  Notice ownership() {
    return new Notice(Notice.Event.OWNED, id(), epoch, ticket);
  }

  long messagesSent() {
    return sent;
  }

  @Override
  public void send(byte[] openFlow) {
    if (isOpen()) {
      sent++;
      connection.send(openFlow);
    }
  }

  @Override
  public DatapathId id() {
    return connection.id();
  }

  @Override
  public Version version() {
    return connection.version();
  }

  @Override
  public byte[] features() {
    return features.clone();
  }

  @Override
  public String shim() {
    return connection.shim();
  }

  @Override
  public String toString() {
    return id().toString();
  }
}
