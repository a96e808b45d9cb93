package org.netengine.globalfib.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.RemoteModule;

/** A module that sends what the test tells it to, keeps what it gets, and abstains. */
public final class Puppet implements AutoCloseable {
  private final List<Message> received = new CopyOnWriteArrayList<>();
  private final BackendClient client;
  private final RemoteModule module;
  private final Version version;
  private int lastXid;

  public Puppet(CoreAddress core, String name, Version version) {
    this.version = version;
    client =
        new BackendClient(
            core, "backend-" + name, List.of(Protocol.openFlow(version.wire())), (to, any) -> {});
    module =
        client.addModule(
            name,
            (self, message) -> {
              received.add(message);
              self.fence(message.nxid());
            });
    client.start();
  }

  /** Sends a message once the module knows the switch, and waits until it has taken effect. */
  public void send(long datapath, byte[] openFlow) {
    Lab.eventually().until(() -> !received(datapath, Kind.FEATURES_REPLY).isEmpty());
    module.send(0, new DatapathId(datapath), openFlow);
    int xid = ++lastXid;
    module.send(0, new DatapathId(datapath), Header.message(version, Kind.BARRIER_REQUEST, xid));
    Lab.eventually()
        .until(
            () ->
                received(datapath, Kind.BARRIER_REPLY).stream()
                    .anyMatch(it -> Header.xid(it) == xid));
  }

  public void send(long datapath, FlowMod command) {
    send(datapath, command.encode(version, 0));
  }

  public List<byte[]> received(long datapath, Kind kind) {
    return from(datapath, MessageType.OPENFLOW).filter(it -> Kind.of(it) == kind).toList();
  }

  public List<String> topologyNews(long datapath) {
    return from(datapath, MessageType.TOPOLOGY).map(json -> new String(json, UTF_8)).toList();
  }

  private Stream<byte[]> from(long datapath, MessageType type) {
    return received.stream()
        .filter(it -> it.type() == type && it.datapath().value() == datapath)
        .map(Message::payload);
  }

  @Override
  public void close() {
    client.close();
  }
}
