package org.netengine.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Draws packets, matches and edits from few values, so that they often meet. */
public final class Dice {
  public static final int PORTS = 3;

  private static final List<String> PROTOCOLS =
      List.of(
          "eth_type=0x88b5",
          "eth_type=0x806",
          "eth_type=0x800,ip_proto=1",
          "eth_type=0x800,ip_proto=6",
          "eth_type=0x800,ip_proto=17",
          "eth_type=0x800,ip_proto=132",
          "eth_type=0x86dd,ip_proto=6",
          "eth_type=0x86dd,ip_proto=17",
          "eth_type=0x86dd,ip_proto=132",
          "eth_type=0x86dd,ip_proto=58,icmpv6_type=128",
          "eth_type=0x86dd,ip_proto=58,icmpv6_type=135",
          "eth_type=0x86dd,ip_proto=58,icmpv6_type=136");

  private static final Set<Field> NOT_EDITED =
      EnumSet.of(
          Field.IN_PORT,
          Field.METADATA,
          Field.TUNNEL_ID,
          Field.ETH_TYPE,
          Field.IP_PROTO,
          Field.MPLS_BOS);

  private final Random random;

  public Dice(long seed) {
    // The first numbers of neighbouring seeds are alike unless the seeds are spread.
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public boolean oneIn(int times) {
    return below(times) == 0;
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** The bytes with a few changed, and at times cut short. */
  public byte[] damaged(byte[] original) {
    byte[] bytes = original.clone();
    for (int i = below(4); i >= 0; i--) {
      bytes[below(bytes.length)] = (byte) (oneIn(2) ? below(256) : below(9));
    }
    return oneIn(3) ? Arrays.copyOf(bytes, below(bytes.length)) : bytes;
  }

  /** A packet of any protocol, at times under a VLAN tag or an MPLS label. */
  public Packet packet() {
    Bits.Builder protocol = Match.parse(oneOf(PROTOCOLS)).value().toBuilder();
    Bits headers = protocol.set(Field.IN_PORT, 1 + below(PORTS)).build();
    Packet packet = withRandomFields(Packets.of(headers, bytes(46 + below(2))));
    if (Layer.IPV4.isIn(packet) && oneIn(3)) {
      packet = edited(packet, List.of(new Edit.Push(EtherType.MPLS)));
    }
    if (oneIn(3)) {
      packet = edited(packet, List.of(new Edit.Push(EtherType.VLAN)));
    }
    return withRandomFields(packet);
  }

  private Packet withRandomFields(Packet packet) {
    return edited(packet, settableFields(packet).map(this::set).toList());
  }

  /** The packet after these edits in this order, which need not be the normal one. */
  public static Packet edited(Packet packet, List<? extends Edit> edits) {
    return packet.rewritten(new Rewrite(List.copyOf(edits)));
  }

  private static Stream<Field> settableFields(HeaderView packet) {
    boolean neighborMessage = Layer.NEIGHBOR_DISCOVERY.isIn(packet);
    return Field.ALL.stream()
        .filter(field -> !NOT_EDITED.contains(field) && packet.has(field))
        .filter(field -> field != Field.VLAN_VID || Layer.VLAN.isIn(packet))
        // Another type or code would turn it into another protocol.
        .filter(field -> field.layer() != Layer.ICMPV6 || !neighborMessage);
  }

  private Edit.SetField set(Field field) {
    long value = oneOf(List.of(0x1A2B3C4D5E6F7A21L, 0x1A2B3C4D5E6F7A22L, 0x7654321FEDCB9857L));
    // Open vSwitch knows only ARP operations that fit into a byte.
    return new Edit.SetField(field, ~value, field == Field.ARP_OP ? value & 3 : value);
  }

  /** An edit that applies to a packet with these headers. */
  public Edit edit(HeaderView packet) {
    List<Edit> others = new ArrayList<>(List.of(new Edit.Push(EtherType.VLAN)));
    if (Layer.VLAN.isIn(packet)) {
      others.add(new Edit.PopVlan());
    }
    for (Layer layer : List.of(Layer.IP, Layer.MPLS)) {
      if (layer.isIn(packet)) {
        others.add(new Edit.SetTtl(layer, 100 + below(2)));
        others.add(new Edit.DecrementTtl(layer));
      }
    }
    if (Layer.IPV4.isIn(packet) || Layer.MPLS.isIn(packet)) {
      others.add(new Edit.Push(EtherType.MPLS));
    }
    if (Layer.MPLS.isIn(packet)) {
      others.add(
          new Edit.PopMpls(packet.get(Field.MPLS_BOS) == 1 ? EtherType.IPV4 : EtherType.MPLS));
    }
    return oneIn(2) ? oneOf(others) : set(oneOf(settableFields(packet).toList()));
  }

  /** Up to this many edits, each of which applies to the packet as the earlier ones leave it. */
  public List<Edit> edits(Packet packet, int most) {
    List<Edit> edits = new ArrayList<>();
    TracedPacket current = TracedPacket.of(packet, new Trace());
    for (int i = below(most + 1); i > 0; i--) {
      Edit edit = edit(current);
      edits.add(edit);
      current = current.after(Rewrite.NONE.then(edit));
    }
    return edits;
  }

  /** Some bits of a few of the packet's fields. */
  public Bits someBits(HeaderView packet) {
    List<Field> fields = Field.ALL.stream().filter(packet::has).toList();
    Bits.Builder bits = new Bits.Builder();
    for (int i = below(4); i > 0; i--) {
      long mask = oneOf(List.of(-1L, -1L, -4L, 0x0F0FL));
      bits.or(oneOf(fields), mask, mask);
    }
    return bits.build();
  }

  public Match match(Version version) {
    Match match = null;
    while (match == null) {
      Packet packet = packet();
      match = MatchCodec.around(packet.headers(), someBits(packet), version);
    }
    return match;
  }
}
