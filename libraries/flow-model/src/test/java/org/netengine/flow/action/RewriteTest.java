package org.netengine.flow.action;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.flow.Dice;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Layer;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.netengine.testing.Egress;

class RewriteTest {
  private static final Packet TAGGED =
      Packets.parse("vlan_vid=0x1005,eth_type=0x800,ip_proto=6,tcp_dst=80");

  private static Rewrite normal(List<? extends Edit> edits) {
    Rewrite rewrite = Rewrite.NONE;
    for (Edit edit : edits) {
      rewrite = rewrite.then(edit);
    }
    return rewrite;
  }

  @Test
  void theNormalFormHasTheEffectOfItsEditsInOrder() {
    Dice dice = new Dice(1);
    for (int i = 0; i < 10_000; i++) {
      Packet packet = dice.packet();
      List<Edit> edits = dice.edits(packet, 8);
      int half = edits.size() / 2;
      Rewrite inHalves =
          normal(edits.subList(0, half)).then(normal(edits.subList(half, edits.size())));

      assertThat(List.of(normal(edits), inHalves))
          .allSatisfy(
              rewrite ->
                  assertThat(packet.rewritten(rewrite).bytes())
                      .as("%s on %s", edits, packet)
                      .isEqualTo(Dice.edited(packet, edits).bytes()));
    }
  }

  @Test
  void editsWithTheSameEffectAreEqual() {
    Edit address = Edit.set(Field.IPV4_DST, 7);
    Edit port = Edit.set(Field.TCP_DST, 8080);
    Edit overwritten = Edit.set(Field.TCP_DST, 1);

    assertThat(
            normal(
                List.of(
                    overwritten, new Edit.Push(EtherType.VLAN), port, address, new Edit.PopVlan())))
        .isEqualTo(normal(List.of(address, port)));
  }

  @Test
  void aSecondTagDoesNotHideTheHeadersFromOtherEdits() {
    Rewrite rewrite = normal(List.of(Edit.set(Field.TCP_DST, 8080), new Edit.Push(EtherType.VLAN)));

    Packet untaggedAgain = Dice.edited(TAGGED.rewritten(rewrite), List.of(new Edit.PopVlan()));

    assertThat(untaggedAgain.get(Field.TCP_DST)).isEqualTo(8080);
  }

  @Test
  void aNewIcmpTypeDoesNotUndoEditsToANeighborSolicitation() {
    Packet solicitation = Packets.parse("eth_type=0x86dd,ip_proto=58,icmpv6_type=135");
    List<Edit> edits = List.of(Edit.set(Field.IPV6_ND_SLL, 7), Edit.set(Field.ICMPV6_TYPE, 136));

    assertThat(solicitation.rewritten(normal(edits)).bytes())
        .isEqualTo(Dice.edited(solicitation, edits).bytes());
  }

  @Test
  void aPacketExpiresWhenItsTtlRunsOut() {
    Edit decrement = new Edit.DecrementTtl(Layer.IP);
    Packet packet = Dice.edited(TAGGED, List.of(new Edit.SetTtl(Layer.IP, 2)));

    assertThat(packet.expiresIn(normal(List.of(decrement)))).isFalse();
    assertThat(packet.expiresIn(normal(List.of(decrement, decrement)))).isTrue();
  }

  @Test
  void anActionListEmitsExactlyItsCopies() {
    Dice dice = new Dice(2);
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, 0);
    int expressed = 0;
    for (int i = 0; i < 10_000; i++) {
      Packet packet = dice.packet();
      List<Copy> copies =
          IntStream.rangeClosed(1, 2 + dice.below(2))
              .mapToObj(port -> new Copy(port, normal(dice.edits(packet, 3))))
              .toList();
      List<Action> actions = ActionList.emitting(copies, packet);
      if (actions != null) {
        Outcome outcome =
            pipeline.execute(actions, TracedPacket.of(packet, new Trace()), Surroundings.NONE);
        assertThat(frames(packet, outcome.copies()))
            .as("%s for %s of %s", actions, copies, packet)
            .containsExactlyInAnyOrderElementsOf(frames(packet, copies));
        expressed++;
      }
    }
    assertThat(expressed).isGreaterThan(8000);
  }

  private static List<Egress> frames(Packet packet, List<Copy> copies) {
    return copies.stream()
        .map(copy -> Egress.of(copy.port(), packet.rewritten(copy.rewrite()).bytes()))
        .toList();
  }

  @Test
  void aLabelWhoseTtlRunsOutDropsThePacketThoughItIsPoppedNext() {
    Packet labelled =
        Packets.parse("eth_type=0x8847,mpls_bos=1")
            .rewritten(Rewrite.NONE.then(new Edit.SetTtl(Layer.MPLS, 1)));
    Rewrite lastHop =
        Rewrite.NONE.then(new Edit.DecrementTtl(Layer.MPLS)).then(new Edit.PopMpls(EtherType.IPV4));

    assertThat(labelled.expiresIn(lastHop)).isTrue();
  }
}
