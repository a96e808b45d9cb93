package org.netengine.flow.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.netengine.flow.Dice;
import org.netengine.flow.RandomRules;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

class LookUpTest {
  private static final Version VERSION = Version.OF_13;

  @Test
  void findsTheRuleThatAScanFindsWhileRulesComeAndGo() {
    Dice dice = new Dice(1);
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, Integer.MAX_VALUE);
    List<Rule> oldestFirst = new ArrayList<>();
    for (int step = 0; step < 4000; step++) {
      Match match = dice.match(VERSION);
      int priority = match.mask().count() / 16 + dice.below(3);
      if (step / 500 % 2 == 1 && !oldestFirst.isEmpty()) {
        Rule rule = oldestFirst.remove(dice.below(oldestFirst.size()));
        pipeline.apply(FlowMod.deleteStrict(rule.match(), rule.priority()), VERSION, 0);
      } else if (pipeline.table(0).find(match, priority) == null) {
        oldestFirst.add(pipeline.apply(FlowMod.add(match, priority, List.of()), VERSION, 0));
      }

      Packet packet = dice.packet();
      Rule best =
          oldestFirst.stream()
              .filter(rule -> rule.match().matches(packet.headers()))
              .reduce((older, newer) -> newer.priority() > older.priority() ? newer : older)
              .orElse(null);
      assertThat(pipeline.table(0).lookUp(TracedPacket.of(packet, new Trace()))).isSameAs(best);
      assertThat(Set.copyOf(pipeline.table(0).overlapping(match)))
          .isEqualTo(those(oldestFirst, match::overlaps));
      assertThat(Set.copyOf(pipeline.select(FlowMod.delete(match).filter())))
          .isEqualTo(those(oldestFirst, match::contains));
    }
  }

  private static Set<Rule> those(List<Rule> rules, Predicate<Match> test) {
    return rules.stream().filter(rule -> test.test(rule.match())).collect(Collectors.toSet());
  }

  @Test
  void packetsThatAgreeInTheConsultedBitsGetTheSameOutcome() {
    int compared = 0;
    for (int seed = 0; seed < 200; seed++) {
      Dice dice = new Dice(seed);
      RandomRules drawn = new RandomRules(dice, VERSION);
      Pipeline pipeline = drawn.pipeline();
      for (Packet packet : drawn.packets()) {
        Trace trace = new Trace();
        List<Object> outcome = outcome(pipeline, packet, trace);
        for (int i = 0; i < 20 && trace.isMatchable(); i++) {
          Packet other = dice.oneIn(4) ? dice.packet() : Dice.edited(packet, dice.edits(packet, 3));
          if (!other.headers().equals(packet.headers())
              && other.headers().agreesWith(packet.headers(), trace.consulted())) {
            assertThat(outcome(pipeline, other, new Trace()))
                .as("seed %d: %s and %s", seed, packet, other)
                .isEqualTo(outcome);
            compared++;
          }
        }
      }
    }
    assertThat(compared).isGreaterThan(2000);
  }

  /** The copies, and whether the controller is asked. */
  private static List<Object> outcome(Pipeline pipeline, Packet packet, Trace trace) {
    Outcome outcome = pipeline.process(TracedPacket.of(packet, trace), Surroundings.NONE);
    return List.of(outcome.copies(), outcome.punt() != null);
  }

  @Test
  void aMissInALaterTableDropsWhatTheActionSetHolds() {
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, 1);
    Instructions goOn = new Instructions(0, List.of(), false, List.of(Action.output(2)), 0, 0, 1);
    pipeline.apply(FlowMod.of(FlowMod.Command.ADD, Match.ALL, 1, goOn), VERSION, 0);

    assertThat(
            pipeline.process(
                TracedPacket.of(Packets.parse("in_port=1"), new Trace()), Surroundings.NONE))
        .isEqualTo(new Outcome(List.of(), null));
  }

  @Test
  void aRuleForAnotherProtocolCostsOnlyTheFieldThatRulesItOut() {
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, 1);
    Match ssh = Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=22");
    pipeline.apply(FlowMod.add(ssh, 1, List.of()), VERSION, 0);
    Trace trace = new Trace();

    pipeline.table(0).lookUp(TracedPacket.of(Packets.parse("eth_type=0x806"), trace));

    assertThat(trace.consulted()).isEqualTo(Bits.maskOf(Field.ETH_TYPE));
  }
}
