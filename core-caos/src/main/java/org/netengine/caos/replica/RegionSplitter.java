package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.netengine.api.forwarding.Decision;
import org.netengine.api.forwarding.Handling;
import org.netengine.api.forwarding.Rank;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Splits a set of packets at every look-up of a switch, until each part has one verdict. */
final class RegionSplitter {
  private static final Bits IN_PORT = Bits.maskOf(Field.IN_PORT);

  /** Up to this many rules are compared with each other, rather than looked up again. */
  private static final int FEW = 16;

  /**
   * An action changes only a header that the packet has. These are the tests that tell, each with
   * the values that make a difference.
   */
  private static final List<List<Match>> LAYER_TESTS =
      List.of(
          cases(Field.VLAN_VID, Field.VLAN_PRESENT, Field.VLAN_PRESENT),
          cases(
              Field.ETH_TYPE,
              -1,
              EtherType.IPV4,
              EtherType.IPV6,
              EtherType.ARP,
              EtherType.RARP,
              EtherType.MPLS,
              EtherType.MPLS_MULTICAST),
          cases(
              Field.IP_PROTO,
              -1,
              IpProtocol.TCP,
              IpProtocol.UDP,
              IpProtocol.SCTP,
              IpProtocol.ICMP,
              IpProtocol.ICMPV6));

  /**
   * Packets that have gone the same way so far.
   *
   * @param script what the plan's look-ups found
   * @param settled bits outside the region that make no difference among them
   */
  private record Part(
      Rank rank,
      Match region,
      HeaderSpace packets,
      List<Exploration.Finding> script,
      Bits settled) {
    Part finding(Optional<Choices.Choice> found) {
      List<Exploration.Finding> longer = new ArrayList<>(script);
      longer.add(
          found.map(it -> new Exploration.Finding(true, it.rule)).orElse(Exploration.Finding.MISS));
      return new Part(rank, region, packets, longer, settled);
    }

    Part settling(Bits bits) {
      return new Part(rank, region, packets, script, settled.or(bits));
    }

    Part narrowed(long choice, Match match, HeaderSpace some) {
      return new Part(rank.then(choice), region.and(match), some, script, settled);
    }
  }

  private final SwitchCopy copy;
  private final int ingress;
  private final Bits port;
  private final Rewrite earlier;
  private final Consumer<Decision> listener;

  RegionSplitter(SwitchCopy copy, int ingress, Rewrite earlier, Consumer<Decision> listener) {
    this.copy = copy;
    this.ingress = ingress;
    this.earlier = earlier;
    this.listener = listener;
    port = new Bits.Builder().set(Field.IN_PORT, ingress).build();
  }

  private static List<Match> cases(Field field, long mask, int... values) {
    Bits tested = new Bits.Builder().set(field, mask).build();
    return IntStream.of(values)
        .mapToObj(value -> new Match(new Bits.Builder().set(field, value).build(), tested))
        .toList();
  }

  void run(Match region, HeaderSpace packets) {
    follow(new Part(Rank.START, region, packets, List.of(), IN_PORT));
  }

  private void follow(Part part) {
    SwitchCopy.FrozenPlan plan = copy.plan();
    if (plan == null) {
      finish(part, Handling.UNKNOWN);
      return;
    }
    Trace trace = Trace.assumingOneTag();
    TracedPacket original = TracedPacket.of(part.region.value().or(port), trace);
    TracedPacket arriving = original.after(withBottomOfStack(original));
    RegionHandling way =
        new RegionHandling(plan.program(), copy.ports(), arriving, trace, part.script);
    Exploration.Fork fork = way.fork();
    Bits open = trace.consulted().without(part.region.mask()).without(part.settled);
    if (plan.plugins().wereTripped() || !trace.isMatchable()) {
      finish(part, Handling.UNKNOWN);
    } else if (!open.isEmpty()) {
      splitByLayer(part, original, open);
    } else if (fork != null) {
      split(
          part, copy.choicesAt(fork), fork.packet(), (next, found) -> follow(next.finding(found)));
    } else if (way.asksAnybody()) {
      split(
          part,
          copy.abstentions(),
          arriving,
          (next, found) -> finish(next, way.handling(ingress, found.isPresent())));
    } else {
      finish(part, way.handling(ingress, false));
    }
  }

  /** A label that an earlier switch pushed is the last one just if the packet had none. */
  private Rewrite withBottomOfStack(TracedPacket original) {
    List<Edit> stack = earlier.in(Slot.MPLS);
    long pushes = stack.stream().filter(Edit.Push.class::isInstance).count();
    if (pushes == 0 || (pushes == 1 && stack.stream().anyMatch(Edit.PopMpls.class::isInstance))) {
      return earlier;
    }
    boolean last = pushes == 1 && !Layer.MPLS.isIn(original);
    return earlier.then(Edit.set(Field.MPLS_BOS, last ? 1 : 0));
  }

  private void splitByLayer(Part part, TracedPacket original, Bits open) {
    for (List<Match> cases : LAYER_TESTS) {
      Bits tested = cases.get(0).mask();
      if (tested.intersects(open)) {
        split(part, copy.anyOf(cases), original, (next, found) -> follow(next.settling(tested)));
        return;
      }
    }
    finish(part, Handling.UNKNOWN);
  }

  /** Goes on with the packets that find each choice, and with those that find none. */
  private void split(
      Part part,
      Choices table,
      TracedPacket packet,
      BiConsumer<Part, Optional<Choices.Choice>> then) {
    Match all = part.packets.match();
    Match seen = packet.currentOf(new Match(all.value().or(port), all.mask().or(IN_PORT)));
    List<Choices.Choice> choices = table.overlapping(seen);
    Function<Match, HeaderSpace> narrowing =
        choices.size() <= FEW ? part.packets::within : part.packets.narrowing();
    List<Match> taken = new ArrayList<>();
    for (Choices.Choice choice : choices) {
      Match match = originalOf(choice, packet);
      List<Match> above =
          taken.size() <= FEW
              ? taken
              : table.overlapping(seen.and(choice.match())).stream()
                  .filter(other -> other.rank < choice.rank)
                  .map(other -> originalOf(other, packet))
                  .toList();
      Part next = part.narrowed(choice.rank, match, narrowing.apply(match).without(above));
      if (!next.packets.isEmpty()) {
        if (packet.hides(choice.match().mask())) {
          finish(next, Handling.UNKNOWN);
        } else {
          then.accept(next, Optional.of(choice));
        }
      }
      if (match.contains(all)) {
        return;
      }
      taken.add(match);
    }
    HeaderSpace rest = part.packets.without(taken);
    if (taken.isEmpty() || !rest.isEmpty()) {
      then.accept(part.narrowed(Choices.MISS, Match.ALL, rest), Optional.empty());
    }
  }

  private static Match originalOf(Choices.Choice choice, TracedPacket packet) {
    return packet.originalOf(choice.match()).ignoring(IN_PORT);
  }

  private void finish(Part part, Handling handling) {
    listener.accept(new Decision(part.rank, part.region, part.packets, copy.shared(handling)));
  }
}
