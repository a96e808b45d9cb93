package org.netengine.flow.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.flow.Dice;
import org.netengine.flow.RandomRules;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowModFlags;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowRemovedReason;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPacketInReason;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPv4AddressWithMask;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U64;

/** Our own codecs, judged by OpenFlowJ-Loxi. */
class CodecTest {
  private static final int XID = 77;
  private static final Packet PACKET =
      Packets.parse("in_port=3,eth_type=0x800,ip_proto=6,tcp_dst=22");
  private static final Match SSH =
      Match.parse("in_port=3,eth_type=0x800,ip_proto=6,ipv4_dst=10.1.0.0/16,tcp_dst=22");
  private static final FlowMod RULE =
      FlowMod.add(SSH, 40_000, List.of(Action.output(2)))
          .withCookie(-2)
          .withTimeouts(10, 50_000)
          .withFlags(FlowMod.SEND_FLOW_REMOVED);
  private static final long AGE = 3_000_000_004L;

  private static byte[] throughLoxi(byte[] message) {
    return Loxi.encode(Loxi.decode(message, OFMessage.class));
  }

  private static org.projectfloodlight.openflow.protocol.match.Match ssh(OFFactory loxi) {
    return loxi.buildMatch()
        .setExact(MatchField.IN_PORT, OFPort.of(3))
        .setExact(MatchField.ETH_TYPE, EthType.IPv4)
        .setExact(MatchField.IP_PROTO, org.projectfloodlight.openflow.types.IpProtocol.TCP)
        .setMasked(MatchField.IPV4_DST, IPv4AddressWithMask.of("10.1.0.0/16"))
        .setExact(MatchField.TCP_DST, TransportPort.of(22))
        .build();
  }

  private static List<OFAction> toPort2(OFFactory loxi) {
    return List.of(loxi.actions().output(OFPort.of(2), 0xFFFF));
  }

  private static Rule countedRule(Version version) {
    Rule rule = new Pipeline(new Pipeline.Listener() {}, 1).apply(RULE, version, 0);
    rule.count(5, 500, 0);
    return rule;
  }

  @ParameterizedTest
  @EnumSource
  void aFlowModMeansTheSameToLoxi(Version version) {
    OFFactory loxi = Loxi.factory(version);
    OFFlowAdd theirs =
        loxi.buildFlowAdd()
            .setXid(XID)
            .setMatch(ssh(loxi))
            .setPriority(40_000)
            .setCookie(U64.of(-2))
            .setIdleTimeout(10)
            .setHardTimeout(50_000)
            .setFlags(Set.of(OFFlowModFlags.SEND_FLOW_REM))
            .setActions(toPort2(loxi))
            .build();

    assertThat(FlowMod.decode(Loxi.encode(theirs))).isEqualTo(RULE);
    assertThat(FlowMod.cookieOf(Loxi.encode(theirs))).isEqualTo(-2);
    assertThat(Loxi.decode(RULE.encode(version, XID), OFFlowAdd.class)).isEqualTo(theirs);
  }

  @ParameterizedTest
  @EnumSource
  void randomRulesAndGroupsSurviveATripThroughLoxi(Version version) {
    for (int seed = 0; seed < 100; seed++) {
      RandomRules drawn = new RandomRules(new Dice(seed), version);
      for (FlowMod rule : drawn.rules()) {
        byte[] message = rule.encode(version, XID);
        // OpenFlow 1.0 has one action for what are several in the model.
        FlowMod expected = version == Version.OF_10 ? FlowMod.decode(message) : rule;
        // Loxi takes the whole ToS byte of a 1.0 match for the DSCP. Open vSwitch judges those.
        if (version != Version.OF_10 || !rule.match().tests(Field.IP_DSCP)) {
          assertThat(FlowMod.decode(throughLoxi(message))).isEqualTo(expected);
        }
        assertThat(expected.match()).isEqualTo(rule.match());
        assertThat(expected.encode(version, XID)).isEqualTo(message);
      }
      for (GroupMod group : drawn.groups()) {
        assertThat(GroupMod.decode(throughLoxi(group.encode(version, XID)))).isEqualTo(group);
      }
    }
  }

  @Test
  void everyFieldHasTheNameThatLoxiGivesIt() {
    Dice dice = new Dice(1);
    Set<Field> seen = EnumSet.noneOf(Field.class);
    for (int i = 0; i < 3000; i++) {
      Match match = dice.match(Version.OF_13);
      byte[] message = FlowMod.delete(match).encode(Version.OF_13, XID);
      assertThat(Loxi.decode(message, OFFlowMod.class).getMatch().getMatchFields())
          .map(MatchField::getName)
          .containsExactlyInAnyOrderElementsOf(
              match.fields().stream().map(Field::toString).toList());
      assertThat(Match.parse(match.toString())).isEqualTo(match);
      seen.addAll(match.fields());
    }
    assertThat(seen).containsAll(Field.ALL);
  }

  @ParameterizedTest
  @EnumSource
  void packetMessagesMeanTheSameToLoxi(Version version) {
    OFFactory loxi = Loxi.factory(version);
    OFPacketIn.Builder in =
        loxi.buildPacketIn().setXid(XID).setBufferId(OFBufferId.of(9)).setTotalLen(1500);
    in.setReason(OFPacketInReason.NO_MATCH).setData(PACKET.bytes());
    if (version == Version.OF_10) {
      in.setInPort(OFPort.of(3));
    } else {
      in.setMatch(loxi.buildMatch().setExact(MatchField.IN_PORT, OFPort.of(3)).build());
      in.setTableId(TableId.ZERO).setCookie(U64.NO_MASK);
    }
    PacketIn event = new PacketIn(PACKET, 9, 1500, true, 0, PacketIn.NO_COOKIE, 0);
    OFPacketOut out =
        loxi.buildPacketOut()
            .setXid(XID)
            .setInPort(OFPort.of(3))
            .setActions(toPort2(loxi))
            .setData(PACKET.bytes())
            .build();
    PacketOut command = PacketOut.of(PACKET, List.of(Action.output(2)));

    assertThat(event.encode(version, XID)).isEqualTo(Loxi.encode(in.build()));
    assertThat(PacketIn.decode(Loxi.encode(in.build())))
        .usingRecursiveComparison()
        .isEqualTo(event);
    assertThat(command.encode(version, XID)).isEqualTo(Loxi.encode(out));
    assertThat(PacketOut.decode(Loxi.encode(out))).usingRecursiveComparison().isEqualTo(command);
  }

  @ParameterizedTest
  @EnumSource
  void flowStatisticsMeanTheSameToLoxi(Version version) {
    byte[] request = FlowStats.request(version, SSH, XID);
    byte[] reply =
        Multipart.replies(request, List.of(FlowStats.encode(version, countedRule(version), AGE)))
            .get(0);

    assertThat(Loxi.decode(request, OFFlowStatsRequest.class).getMatch())
        .isEqualTo(ssh(Loxi.factory(version)));
    assertThat(FlowStats.filterOf(throughLoxi(request))).isEqualTo(FlowMod.delete(SSH).filter());
    assertThat(Loxi.decode(reply, OFFlowStatsReply.class).getEntries())
        .singleElement()
        .extracting(
            "priority",
            "idleTimeout",
            "hardTimeout",
            "durationSec",
            "durationNsec",
            "cookie",
            "packetCount",
            "byteCount")
        .containsExactly(40_000, 10, 50_000, 3L, 4L, U64.of(-2), U64.of(5), U64.of(500));
    assertThat(FlowStats.decode(throughLoxi(reply)))
        .singleElement()
        .extracting(
            FlowStats::filter,
            FlowStats::instructions,
            FlowStats::cookie,
            FlowStats::packets,
            FlowStats::bytes)
        .containsExactly(RuleFilter.exactly(0, SSH, 40_000), RULE.instructions(), -2L, 5L, 500L);
  }

  @ParameterizedTest
  @EnumSource
  void aLongReplyComesInPartsThatLoseNothing(Version version) {
    List<byte[]> entries =
        Collections.nCopies(2000, FlowStats.encode(version, countedRule(version), AGE));

    List<byte[]> parts = Multipart.replies(FlowStats.request(version, SSH, XID), entries);

    assertThat(parts)
        .flatMap(part -> Loxi.decode(part, OFFlowStatsReply.class).getEntries())
        .hasSize(2000);
    assertThat(parts).map(Header::hasMoreParts).startsWith(true).endsWith(true, false);
  }

  @ParameterizedTest
  @EnumSource
  void aFlowRemovedMeansTheSameToLoxi(Version version) {
    byte[] message =
        FlowRemoved.encode(version, countedRule(version), FlowRemoved.Reason.HARD_TIMEOUT, AGE);

    assertThat(Loxi.decode(message, OFFlowRemoved.class))
        .extracting(
            "match", "reason", "priority", "idleTimeout", "durationSec", "packetCount", "byteCount")
        .containsExactly(
            ssh(Loxi.factory(version)),
            OFFlowRemovedReason.HARD_TIMEOUT,
            40_000,
            10,
            3L,
            U64.of(5),
            U64.of(500));
    assertThat(FlowRemoved.decode(throughLoxi(message))).isEqualTo(new FlowRemoved(-2, 5, 500));
    assertThat(FlowRemoved.ruleOf(throughLoxi(message)))
        .isEqualTo(RuleFilter.exactly(0, SSH, 40_000));
  }

  @ParameterizedTest
  @EnumSource
  void everyRemovalHasAReasonThatTheVersionKnows(Version version) {
    for (FlowRemoved.Reason reason : FlowRemoved.Reason.values()) {
      byte[] message = FlowRemoved.encode(version, countedRule(version), reason, AGE);
      assertThat(Loxi.decode(message, OFFlowRemoved.class).getReason().name())
          .isIn(reason.name(), "DELETE");
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyErrorExistsInTheVersionAndQuotesItsRequest(Version version) {
    byte[] request = RULE.encode(version, XID);
    for (ErrorCode code : ErrorCode.values()) {
      OFErrorMsg error = Loxi.decode(code.answering(request), OFErrorMsg.class);
      assertThat(error.getXid()).isEqualTo(XID);
      assertThat(error.getData().getData()).isEqualTo(Arrays.copyOf(request, 64));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "BAD_MULTIPART, BAD_STAT, BAD_STAT",
    "BUFFER_UNKNOWN, BUFFER_UNKNOWN, BUFFER_UNKNOWN",
    "BAD_OUT_PORT, BAD_OUT_PORT, BAD_OUT_PORT",
    "BAD_OUT_GROUP, BAD_TYPE, BAD_OUT_GROUP",
    "BAD_PREREQUISITE, UNSUPPORTED, BAD_PREREQ",
    "BAD_NEXT_TABLE, UNSUPPORTED, BAD_TABLE_ID",
    "TABLE_FULL, ALL_TABLES_FULL, TABLE_FULL",
    "OVERLAP, OVERLAP, OVERLAP",
    "GROUP_LOOP, BAD_TYPE, LOOP",
    "CHAINED_GROUP, BAD_TYPE, CHAINED_GROUP",
    "STALE_ROLE, BAD_TYPE, STALE",
    "OUT_OF_METERS, BAD_TYPE, OUT_OF_METERS"
  })
  void errorsMeanTheSameToLoxi(ErrorCode code, String in10, String in13) {
    assertThat(List.of(Version.OF_10, Version.OF_13))
        .map(version -> Loxi.decode(code.answering(RULE.encode(version, XID)), OFErrorMsg.class))
        .extracting("code")
        .map(String::valueOf)
        .containsExactly(in10, in13);
  }

  @ParameterizedTest
  @EnumSource
  void aDamagedMessageIsReadOrRefusedButBreaksNothing(Version version) {
    Dice dice = new Dice(1);
    RandomRules drawn = new RandomRules(dice, version);
    byte[] request = FlowStats.request(version, SSH, XID);
    Pipeline pipeline = drawn.pipeline();
    Rule rule = countedRule(version);
    List<byte[]> messages = new ArrayList<>(PortMessages.all(version));
    drawn.rules().forEach(it -> messages.add(it.encode(version, XID)));
    drawn.groups().forEach(it -> messages.add(it.encode(version, XID)));
    messages.add(request);
    messages.addAll(Multipart.replies(request, List.of(FlowStats.encode(version, rule, AGE))));
    messages.add(FlowRemoved.encode(version, rule, FlowRemoved.Reason.DELETE, AGE));
    messages.add(PacketIn.of(PACKET).encode(version, XID));
    messages.add(PacketOut.of(PACKET, List.of(Action.output(2))).encode(version, XID));
    List<Consumer<byte[]>> readers =
        List.of(
            it -> pipeline.apply(FlowMod.decode(it), version, 0),
            it -> FlowMod.decode(it).toString(),
            it -> FlowMod.decode(it).encode(dice.oneOf(List.of(Version.values())), XID),
            GroupMod::decode,
            PacketIn::decode,
            PacketOut::decode,
            FlowRemoved::decode,
            FlowRemoved::ruleOf,
            FlowStats::filterOf,
            it -> FlowStats.decode(it).forEach(FlowStats::instructions),
            it -> Loxi.decode(it, OFMessage.class),
            it -> Translator.translate(it, dice.oneOf(List.of(Version.values()))));

    for (int i = 0; i < 5000; i++) {
      byte[] original = dice.oneOf(messages);
      byte[] message =
          Header.message(version, Kind.of(original), XID, dice.damaged(Header.body(original)));
      for (Consumer<byte[]> reader : readers) {
        Throwable thrown = catchThrowable(() -> reader.accept(message));
        if (thrown != null) {
          assertThat(thrown)
              .as(() -> HexFormat.of().formatHex(message))
              .isInstanceOf(OpenFlowException.class);
        }
      }
    }
  }
}
