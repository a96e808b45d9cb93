package org.netengine.caos.liveliness;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.plugin.LivelinessCheck;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.ModuleState;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.Message;

/** Echoes and made-up packets on their way to modules, and the answers to them. */
final class Probes {
  /**
   * A module that was frozen may answer long after. Its commands must then still have no effect.
   */
  private static final int REMEMBERED = 4096;

  private static final int MAX_COMMANDS = 64;
  private static final Duration WITHOUT_FENCE = Duration.ofMillis(100);

  private record Shown(ModuleLink link, List<byte[]> commands) {}

  private final Map<Integer, CompletableFuture<Boolean>> echoes = new LinkedHashMap<>();
  private final Map<Integer, Shown> shown = new LinkedHashMap<>();
  private int lastXid;

  /**
   * Takes in an OpenFlow message, and returns whether it answers a probe and is to go no further.
   */
  boolean take(ModuleLink sender, Message message) {
    byte[] command = message.payload();
    Kind kind = Kind.of(command);
    if (kind == Kind.ECHO_REPLY) {
      // Some backends answer an echo for their module under their own id.
      Optional.ofNullable(echoes.remove(Header.xid(command)))
          .ifPresent(echo -> echo.complete(true));
      return true;
    }
    Shown probe = shown.isEmpty() ? null : shown.get(message.nxid());
    boolean acts =
        kind == Kind.PACKET_OUT
            || kind == Kind.FLOW_MOD
            || kind == Kind.GROUP_MOD
            || kind == Kind.METER_MOD
            || kind == Kind.PORT_MOD;
    if (probe == null || !acts || !probe.link.backend().equals(sender.backend())) {
      return false;
    }
    if (probe.commands.size() < MAX_COMMANDS) {
      probe.commands.add(command);
    }
    return true;
  }

  private static <T> void remember(Map<Integer, T> map, int key, T value) {
    map.put(key, value);
    if (map.size() > REMEMBERED) {
      map.remove(map.keySet().iterator().next());
    }
  }

  /** A connected module, on a switch that it knows. */
  final class Subject implements LivelinessCheck.Subject {
    private final ModuleState member;
    private final FenceTracker fenceTracker;
    private final Datapath datapath;

    Subject(ModuleState member, FenceTracker fenceTracker, Datapath datapath) {
      this.member = member;
      this.fenceTracker = fenceTracker;
      this.datapath = datapath;
    }

    @Override
    public String name() {
      return member.name();
    }

    @Override
    public List<Integer> ports() {
      return datapath.ports().all().stream()
          .map(port -> port.getPortNo().getPortNumber())
          .filter(Port::isPhysical)
          .sorted()
          .toList();
    }

    CompletionStage<Boolean> ping() {
      CompletableFuture<Boolean> answered = new CompletableFuture<>();
      remember(echoes, ++lastXid, answered);
      byte[] echo = Header.message(datapath.tables(member).version(), Kind.ECHO_REQUEST, lastXid);
      fenceTracker.tell(datapath.channel().id(), echo, member.timeout(), threw -> {});
      return answered;
    }

    @Override
    public CompletionStage<List<byte[]>> show(Packet packet) {
      CompletableFuture<List<byte[]>> answer = new CompletableFuture<>();
      List<byte[]> commands = new ArrayList<>();
      int nxid =
          fenceTracker.tell(
              datapath.channel().id(),
              PacketIn.of(packet).encode(datapath.tables(member).version(), 0),
              member.spec().fences() ? member.timeout() : WITHOUT_FENCE,
              threw -> answer.complete(List.copyOf(commands)));
      remember(shown, nxid, new Shown(fenceTracker.link(), commands));
      return answer;
    }
  }
}
