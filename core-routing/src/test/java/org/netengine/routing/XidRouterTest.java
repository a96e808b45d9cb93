package org.netengine.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.routing.PendingRequest;
import org.netengine.api.routing.ReplyHandler;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

class XidRouterTest {
  private static final byte[] MORE = {0, 1, 0, 1};
  private static final byte[] LAST = {0, 1, 0, 0};

  private final ManualLoop loop = new ManualLoop();
  private final XidRouter router = new XidRouter(loop);
  private final Switch one = new Switch(1);
  private final Switch two = new Switch(2);
  private final Asker alice = new Asker();
  private final Asker bob = new Asker();

  private static byte[] message(Kind kind, int xid, byte... body) {
    return Header.message(Version.OF_13, kind, xid, body);
  }

  private static byte[] errorFor(byte[] request, String prefix) {
    byte[] body = HexFormat.of().parseHex(prefix + HexFormat.of().formatHex(request));
    return message(Kind.ERROR, Header.xid(request), body);
  }

  private int ask(Switch link, Asker asker, byte[] request) {
    assertThat(router.request(link, asker.toString(), request, asker)).isTrue();
    return Header.xid(link.last);
  }

  @Test
  void askersWhoUseOneXidEachGetTheirOwnReply() {
    int first = ask(one, alice, message(Kind.ECHO_REQUEST, 7));
    int second = ask(one, bob, message(Kind.ECHO_REQUEST, 7));
    assertThat(List.of(first, second)).allMatch(xid -> xid >= 0x10000000 && xid <= 0x6FFFFFFF);

    assertThat(router.route(one, message(Kind.ECHO_REPLY, second, (byte) 2))).isTrue();
    assertThat(router.route(one, message(Kind.ECHO_REPLY, first, (byte) 1))).isTrue();
    assertThat(router.route(one, message(Kind.ECHO_REPLY, first))).isFalse();
    assertThat(alice.answers).containsExactly(message(Kind.ECHO_REPLY, 7, (byte) 1));
    assertThat(bob.answers).containsExactly(message(Kind.ECHO_REPLY, 7, (byte) 2));
  }

  @Test
  void neitherAnotherSwitchNorAnEventAnswersARequest() {
    int xid = ask(one, alice, message(Kind.BARRIER_REQUEST, 7));
    loop.pass(2);
    assertThat(router.route(two, message(Kind.BARRIER_REPLY, xid))).isFalse();
    assertThat(router.route(one, message(Kind.PACKET_IN, xid))).isFalse();
    assertThat(router.pending())
        .containsExactly(
            new PendingRequest(
                one.id(), alice.toString(), Kind.BARRIER_REQUEST, 7, xid, Duration.ofSeconds(2)));
  }

  @Test
  void thePartsOfARequestShareAnXidAndEachPartOfTheReplyBuysTime() {
    int xid = ask(one, alice, message(Kind.MULTIPART_REQUEST, 7, MORE));
    assertThat(ask(one, alice, message(Kind.MULTIPART_REQUEST, 7, LAST))).isEqualTo(xid);
    for (byte[] part : List.of(MORE, MORE, LAST)) {
      loop.pass(9);
      assertThat(router.route(one, message(Kind.MULTIPART_REPLY, xid, part))).isTrue();
    }
    loop.pass(60);
    assertThat(alice.answers).extracting(Header::xid).containsExactly(7, 7, 7);
    assertThat(alice.abandoned).isZero();
    assertThat(ask(one, alice, message(Kind.MULTIPART_REQUEST, 7, LAST))).isNotEqualTo(xid);
  }

  @Test
  void aRequestIsAbandonedOnceWhenItExpiresOrItsSwitchGoes() {
    int xid = ask(one, alice, message(Kind.BARRIER_REQUEST, 7));
    ask(two, bob, message(Kind.BARRIER_REQUEST, 7));
    router.forget(two);
    assertThat(List.of(alice.abandoned, bob.abandoned)).containsExactly(0, 1);
    loop.pass(10);
    assertThat(List.of(alice.abandoned, bob.abandoned)).containsExactly(1, 1);
    assertThat(router.route(one, message(Kind.BARRIER_REPLY, xid))).isFalse();
    assertThat(router.pending()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"00050001", "ffff000100002320", "b0c200000000232000010100"})
  void anErrorQuotesTheCommandAsItsSenderWroteIt(String typeAndCode) {
    byte[] command = message(Kind.FLOW_MOD, 7, LAST);
    router.command(one, command, alice);
    assertThat(router.route(two, errorFor(one.last, typeAndCode))).isFalse();
    assertThat(router.route(one, errorFor(one.last, typeAndCode))).isTrue();
    assertThat(alice.answers).containsExactly(errorFor(command, typeAndCode));
  }

  @Test
  void anErrorForAnOverwrittenOrForgottenCommandGoesToNobody() {
    router.command(one, message(Kind.FLOW_MOD, 7), alice);
    byte[] old = one.last;
    for (int i = 0; i < RecentCommands.CAPACITY; i++) {
      router.command(one, message(Kind.FLOW_MOD, 8), bob);
    }
    assertThat(router.route(one, errorFor(old, "00050001"))).isFalse();
    router.forget(one);
    assertThat(router.route(one, errorFor(one.last, "00050001"))).isFalse();
  }

  @Test
  void anAskerAtItsLimitIsRefusedAndNoOther() {
    byte[] request = message(Kind.BARRIER_REQUEST, 7);
    for (int i = 0; i < OpenRequests.MAX_FOR_ASKER; i++) {
      ask(one, alice, request);
    }
    assertThat(router.request(two, alice.toString(), request, alice)).isFalse();
    assertThat(two.last).isEmpty();
    ask(two, bob, request);
    router.route(one, message(Kind.BARRIER_REPLY, Header.xid(one.last)));
    ask(two, alice, request);
  }

  private static final class Asker implements ReplyHandler {
    final List<byte[]> answers = new ArrayList<>();
    int abandoned;

    @Override
    public void answered(byte[] openFlow) {
      answers.add(openFlow);
    }

    @Override
    public void abandoned() {
      abandoned++;
    }
  }

  private static final class Switch implements SwitchLink {
    private final DatapathId id;
    byte[] last = {};

    Switch(long id) {
      this.id = new DatapathId(id);
    }

    @Override
    public DatapathId id() {
      return id;
    }

    @Override
    public Version version() {
      return Version.OF_13;
    }

    @Override
    public byte[] features() {
      return new byte[0];
    }

    @Override
    public String shim() {
      return "shim";
    }

    @Override
    public void send(byte[] openFlow) {
      last = openFlow;
    }
  }
}
