package org.netengine.flow.openflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.netengine.flow.match.Match;
import org.projectfloodlight.openflow.protocol.OFCapabilities;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.types.OFPort;

/** A translated message must be what Loxi writes for the same facts in that version. */
class TranslatorTest {
  private static final OFPort TOO_HIGH_FOR_10 = OFPort.of(70_000);

  static Stream<Arguments> pairs() {
    return Stream.of(Version.values())
        .flatMap(from -> Stream.of(Version.values()).map(to -> arguments(from, to)));
  }

  private static OFMessage read(byte[] message) {
    return Loxi.decode(message, OFMessage.class);
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void portMessagesKeepTheirMeaning(Version from, Version to) {
    assertThat(PortMessages.all(from))
        .flatMap(message -> Translator.translate(message, to))
        .map(TranslatorTest::read)
        .containsExactlyElementsOf(
            PortMessages.all(to).stream().map(TranslatorTest::read).toList());
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void featuresKeepTheSwitchAndItsPorts(Version from, Version to) {
    List<OFPortDesc> ports = List.of(PortMessages.description(from, OFPort.LOCAL));
    Set<OFCapabilities> capabilities =
        Set.of(OFCapabilities.FLOW_STATS, OFCapabilities.QUEUE_STATS);
    OFFeaturesReply reply =
        Loxi.factory(from)
            .buildFeaturesReply()
            .setDatapathId(org.projectfloodlight.openflow.types.DatapathId.of(42))
            .setNBuffers(256)
            .setCapabilities(capabilities)
            .build();

    OFFeaturesReply translated =
        Loxi.decode(Translator.features(Loxi.encode(reply), ports, to, 9), OFFeaturesReply.class);

    assertThat(translated.getXid()).isEqualTo(9);
    assertThat(translated.getDatapathId()).isEqualTo(reply.getDatapathId());
    assertThat(translated.getNBuffers()).isEqualTo(256);
    assertThat(translated.getCapabilities()).isEqualTo(capabilities);
    OFPortDesc expected = PortMessages.description(to, OFPort.LOCAL);
    assertThat(Translator.ports(ports, from, to)).containsExactly(Loxi.encode(expected));
    if (to == Version.OF_10) {
      assertThat(translated.getPorts()).map(Loxi::encode).containsExactly(Loxi.encode(expected));
    }
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void anErrorKeepsItsMeaningAndQuotesTheRequestAsItWasMade(Version from, Version to) {
    byte[] asked = FlowMod.delete(Match.ALL).encode(to, 5);
    byte[] forwarded = FlowMod.delete(Match.ALL).encode(from, 5);

    for (ErrorCode code :
        List.of(
            ErrorCode.BAD_LENGTH,
            ErrorCode.BAD_OUT_PORT,
            ErrorCode.TABLE_FULL,
            ErrorCode.OVERLAP,
            ErrorCode.BAD_FLOW_COMMAND)) {
      assertThat(Translator.answer(code.answering(forwarded), asked))
          .as("%s", code)
          .containsExactly(code.answering(asked));
    }
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void everyErrorBecomesOneThatTheOtherVersionHas(Version from, Version to) {
    byte[] asked = Header.message(to, Kind.BARRIER_REQUEST, 5);
    for (int type = 0; type < 20; type++) {
      for (int code = 0; code < 20; code++) {
        byte[] error =
            ErrorCode.error(type << 16 | code, Header.message(from, Kind.BARRIER_REQUEST, 5));
        if (catchThrowable(() -> read(error)) == null) {
          assertThat(read(Translator.answer(error, asked).get(0))).isInstanceOf(OFErrorMsg.class);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"OF_13", "OF_14"})
  void portsThatOpenFlow10CannotNameAreLeftOut(Version from) {
    OFPortStatsReply reply =
        Loxi.factory(from)
            .buildPortStatsReply()
            .setEntries(
                List.of(
                    PortMessages.counters(from, TOO_HIGH_FOR_10),
                    PortMessages.counters(from, OFPort.of(1))))
            .build();

    assertThat(Translator.translate(Loxi.encode(reply), Version.OF_10))
        .flatMap(part -> Loxi.decode(part, OFPortStatsReply.class).getEntries())
        .containsExactly(PortMessages.counters(Version.OF_10, OFPort.of(1)));
    assertThat(
            Translator.ports(
                List.of(PortMessages.description(from, TOO_HIGH_FOR_10)), from, Version.OF_10))
        .isEmpty();
  }
}
