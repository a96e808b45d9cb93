package org.netengine.cluster.backends;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Backend;
import org.netengine.api.network.ModuleLink;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.proxy.Notice;
import org.netengine.netip.proxy.Switchboard;

/** A backend as this engine's listener sees it, wherever it is attached. */
public final class ClusterBackend implements Backend {
  private final ClusterBackends clusterBackends;
  private final Reach reach;
  private final boolean remote;
  private final Consumer<Message> out;
  private final Link controller;

  /** Its modules, less those that a later namesake has replaced. */
  private final Map<ModuleId, Link> links = new LinkedHashMap<>();

  private BackendDescription description;

  ClusterBackend(
      ClusterBackends clusterBackends,
      BackendDescription description,
      Reach reach,
      boolean remote,
      Consumer<Message> out) {
    this.clusterBackends = clusterBackends;
    this.description = description;
    this.reach = reach;
    this.remote = remote;
    this.out = out;
    controller =
        new Link(new BackendDescription.Announcement(description.name(), description.id(), 0));
  }

  public String key() {
    return description.key();
  }

  /** Whether it has a {@link Switchboard}, of its own or on the engine that it is attached to. */
  public boolean follows() {
    return reach != Reach.ONE_ENGINE;
  }

  public void tell(Notice notice) {
    out.accept(notice.toMessage(description.id()));
  }

  /** Tells its modules that a switch is gone, which this engine never owned. */
  public void tellDown(DatapathId datapath) {
    links.values().forEach(link -> link.sendSwitchDown(datapath));
  }

  boolean isRemote() {
    return remote;
  }

  BackendDescription description() {
    return description;
  }

  void describe(BackendDescription changed) {
    description = changed;
  }

  @Nullable Link link(ModuleId id) {
    Link link = links.get(id);
    return link == null && id.equals(controller.id()) ? controller : link;
  }

  Link connect(BackendDescription.Announcement module) {
    Link link = new Link(module);
    links.put(module.id(), link);
    return link;
  }

  @Override
  public String name() {
    return description.name();
  }

  @Override
  public Reach reach() {
    return reach;
  }

  @Override
  public Set<Version> versions() {
    return description.versions();
  }

  @Override
  public Link controller() {
    return controller;
  }

  @Override
  public List<ModuleLink> modules() {
    return List.copyOf(links.values());
  }

  @Override
  public String toString() {
    return name();
  }

  /** One of its modules, or its controller. */
  public final class Link implements ModuleLink {
    private final BackendDescription.Announcement announcement;
    private boolean connected = true;

    private Link(BackendDescription.Announcement announcement) {
      this.announcement = announcement;
    }

    BackendDescription.Announcement announcement() {
      return announcement;
    }

    void cutOff() {
      connected = false;
      links.remove(id(), this);
    }

    @Override
    public String name() {
      return announcement.name();
    }

    @Override
    public ModuleId id() {
      return announcement.id();
    }

    @Override
    public ClusterBackend backend() {
      return ClusterBackend.this;
    }

    @Override
    public void send(int nxid, DatapathId datapath, byte[] openFlow) {
      send(Messages.openFlow(clusterBackends.nxids().outward(nxid), id(), datapath, openFlow));
    }

    private void send(Message message) {
      if (connected) {
        out.accept(message);
      }
    }

    @Override
    public void sendSwitchDown(DatapathId datapath) {
      send(Messages.switchDown(id(), datapath));
    }

    @Override
    public void sendTopology(DatapathId datapath, String json) {
      send(Messages.topology(id(), datapath, json));
    }

    @Override
    public void passToOwner(DatapathId datapath, byte[] packetOut) {
      clusterBackends.passToOwner(this, Messages.openFlow(0, id(), datapath, packetOut));
    }

    @Override
    public String toString() {
      return name();
    }
  }
}
