package org.netengine.bench;

import java.util.List;
import java.util.Random;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** Seeded rules in the shapes of real tables. */
final class RuleSets {
  /** Weighted as in a backbone routing table, where over half are /24. */
  private static final List<Integer> ROUTE_LENGTHS =
      List.of(
          16, 17, 18, 19, 20, 21, 22, 22, 23, 23, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24);

  private static final List<Integer> SOURCE_LENGTHS = List.of(0, 16, 24, 24, 32, 32);
  private static final List<Integer> DESTINATION_LENGTHS = List.of(16, 24, 24, 28, 32, 32);
  private static final List<Integer> SERVICES = List.of(22, 25, 53, 80, 123, 443, 3306, 8080);

  private final Random random = new Random(1);

  <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  List<Action> output() {
    return List.of(Action.output(2 + random.nextInt(16)));
  }

  /** A route, whose priority is its length. */
  FlowMod route() {
    int length = pick(ROUTE_LENGTHS);
    return FlowMod.add(
        ipv4().masked(Field.IPV4_DST, random.nextInt(), -1L << (32 - length)).build(),
        length,
        output());
  }

  /**
   * An access rule on prefixes, protocol and port, in one of 48 shapes, about hosts near an
   * address.
   */
  Match access(int destination) {
    Match.Builder match =
        ipv4()
            .masked(Field.IPV4_SRC, random.nextInt(), -1L << (32 - pick(SOURCE_LENGTHS)))
            .masked(
                Field.IPV4_DST,
                destination | random.nextInt(256),
                -1L << (32 - pick(DESTINATION_LENGTHS)));
    int kind = random.nextInt(8);
    if (kind > 0) {
      match.exact(Field.IP_PROTO, kind < 3 ? IpProtocol.UDP : IpProtocol.TCP);
    }
    return (kind > 1
            ? match.exact(kind < 3 ? Field.UDP_DST : Field.TCP_DST, pick(SERVICES))
            : match)
        .build();
  }

  FlowMod access() {
    return FlowMod.add(access(random.nextInt()), priority(), output());
  }

  int priority() {
    return 1 + random.nextInt(60_000);
  }

  private static Match.Builder ipv4() {
    return Match.builder().exact(Field.ETH_TYPE, EtherType.IPV4);
  }

  /** A packet of the match, random in the rest. */
  Packet packetIn(Match match) {
    Bits.Builder any =
        new Bits.Builder()
            .set(Field.IN_PORT, 1)
            .set(Field.IP_PROTO, IpProtocol.TCP)
            .set(Field.TCP_SRC, 4000)
            .set(Field.TCP_DST, pick(SERVICES));
    any.set(Field.IPV4_SRC, random.nextInt()).set(Field.IPV4_DST, random.nextInt());
    return Packets.of(any.clear(match.mask()).or(match.value()).build(), new byte[0]);
  }
}
