package org.netengine.netip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageTest {
  private static final ModuleId SEVEN = new ModuleId(7);
  private static final DatapathId SWITCH = new DatapathId(-2);

  private static Message decode(String hex) throws MalformedMessageException {
    return Message.decode(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  private static Message raw(MessageType type, byte[] payload) {
    return new Message(type, 0, SEVEN, SWITCH, payload);
  }

  @Test
  void theHeaderIsTwentyBigEndianBytes() {
    assertThat(Messages.openFlow(0x01020304, SEVEN, SWITCH, new byte[] {9}).encode())
        .asHexString()
        .isEqualTo("05 11 0001 01020304 00000007 FFFFFFFFFFFFFFFE 09".replace(" ", ""));
  }

  @ParameterizedTest
  @EnumSource
  void everyTypeSurvivesTheWireWithTheLargestPayload(MessageType type) throws Exception {
    byte[] payload = new byte[Message.MAX_PAYLOAD];
    new Random(1).nextBytes(payload);
    assertThat(Message.decode(raw(type, payload).encode())).isEqualTo(raw(type, payload));
  }

  @ParameterizedTest
  @ValueSource(strings = {"02", "03", "04", "05"})
  void olderVersionsAreRead(String version) throws Exception {
    assertThat(decode(version + "08 0000 00000009 00000007 0000000000000000"))
        .isEqualTo(Messages.fence(9, SEVEN));
  }

  @ParameterizedTest
  @CsvSource({
    "0506, too few",
    "0606 0000 00000000 00000000 0000000000000000, version 6",
    "0509 0000 00000000 00000000 0000000000000000, type 9",
    "0506 0002 00000000 00000000 0000000000000000 00, declares 2 bytes"
  })
  void aMalformedFrameIsRefusedWithItsCause(String hex, String cause) {
    assertThatThrownBy(() -> decode(hex))
        .isInstanceOf(MalformedMessageException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void helloAndErrorHoldPairs() throws Exception {
    List<Protocol> protocols = List.of(Protocol.openFlow(4), new Protocol(0xFF, 200));
    assertThat(Messages.hello(SEVEN, protocols).payload()).asHexString().isEqualTo("1104FFC8");
    assertThat(Payloads.protocols(Messages.error(SEVEN, protocols)))
        .containsExactlyElementsOf(protocols);
    assertThatThrownBy(() -> Payloads.protocols(raw(MessageType.HELLO, new byte[3])))
        .isInstanceOf(MalformedMessageException.class);
  }

  @Test
  void textIsUtf8() throws Exception {
    assertThat(Payloads.name(Messages.announcement(SEVEN, "Zähler"))).isEqualTo("Zähler");
    assertThat(Payloads.text(Messages.management(1, SEVEN, "\"é\""))).isEqualTo("\"é\"");
    assertThatThrownBy(() -> Payloads.text(raw(MessageType.MGMT, new byte[] {-1})))
        .hasMessageContaining("not UTF-8");
  }

  @Test
  void namesThatWouldSpoilALogAreRefused() {
    for (String name : List.of("", " ", "a\nb", "\033[2J", "a\u202Eb", "x".repeat(256))) {
      assertThatThrownBy(() -> Payloads.name(raw(MessageType.MODULE_ANN, name.getBytes(UTF_8))))
          .isInstanceOf(MalformedMessageException.class)
          .hasMessageMatching("\\p{Print}+");
    }
  }

  @Test
  void switchDownIsReadInAnyLayoutButOnlyInVersionOne() {
    assertThat(Payloads.isSwitchDown(Messages.switchDown(SEVEN, SWITCH))).isTrue();
    assertThat(isSwitchDown("{ \"event\": \"switchDown\",\n \"version\": 1 }")).isTrue();
    assertThat(isSwitchDown("{\"version\":12,\"event\":\"switchDown\"}")).isFalse();
    assertThat(isSwitchDown("{\"version\":1,\"event\":\"linkDown\"}")).isFalse();
  }

  @Test
  void aFailedFenceCarriesItsErrorAsOneShortLine() {
    Message fence = Messages.failedFence(9, SEVEN, "no \"key\" in C:\\é\n");
    assertThat(new String(fence.payload(), UTF_8))
        .isEqualTo("{\"error\":\"no \\\"key\\\" in C:\\\\é?\"}");
    assertThat(Payloads.handlerError(fence.payload())).contains("no \"key\" in C:\\é?");
    assertThat(Payloads.handlerError(Messages.failedFence(9, SEVEN, "x".repeat(99_999)).payload()))
        .contains("x".repeat(197) + "...");
  }

  @Test
  void aHandlersErrorIsReadInAnyLayout() {
    assertThat(handlerError(" {\"a\": [1, {\"error\": \"no\"}],\n \"error\" : \"\\u00e9\\n\"} "))
        .contains("é?");
    assertThat(handlerError("{\"error\":\"\"}")).contains("");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "error",
        "{}",
        "{\"error\":null}",
        "{\"a\":\"error\",\"b\":\"c\"}",
        "{\"a\":{\"error\":\"x\"}}",
        "[{\"error\":\"x\"}]",
        "{\"error\":\"x\\u12}",
        "{\"error\":\"x\\}"
      })
  void anyOtherPayloadIsAnOrdinaryFence(String payload) {
    assertThat(handlerError(payload)).isEmpty();
  }

  private static Optional<String> handlerError(String payload) {
    return Payloads.handlerError(payload.getBytes(UTF_8));
  }

  private static boolean isSwitchDown(String json) {
    return Payloads.isSwitchDown(raw(MessageType.TOPOLOGY, json.getBytes(UTF_8)));
  }
}
