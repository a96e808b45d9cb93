package org.netengine.flow.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.netengine.flow.Dice;
import org.netengine.flow.action.Edit;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;
import org.netengine.flow.packet.Datagram.Envelope;

class PacketTest {
  private static final Datagram UDP = new Datagram(Envelope.IPV4, IpProtocol.UDP);
  private static final List<Edit> NAT =
      List.of(Edit.set(Field.IPV4_SRC, 0xC0000201L), Edit.set(Field.UDP_SRC, 4000));

  private final Dice dice = new Dice(1);

  static Stream<Datagram> datagrams() {
    return Stream.of(Envelope.values())
        .flatMap(
            envelope -> {
              int icmp = new Datagram(envelope, 0).isIpv6() ? IpProtocol.ICMPV6 : IpProtocol.ICMP;
              return Stream.of(IpProtocol.TCP, IpProtocol.UDP, IpProtocol.SCTP, icmp)
                  .map(protocol -> new Datagram(envelope, protocol));
            });
  }

  private static byte[] edited(byte[] frame, List<Edit> edits) {
    return Dice.edited(new Packet(frame, 1), edits).bytes();
  }

  @ParameterizedTest
  @MethodSource("datagrams")
  void checksumsAreRightAfterEveryEdit(Datagram datagram) {
    Packet packet = new Packet(datagram.frame(dice.bytes(41)), 1);
    assertThat(packet.get(Field.IP_PROTO)).isEqualTo(datagram.protocol());
    for (int i = 0; i < 300; i++) {
      Edit edit = dice.edit(packet);
      if (!(edit instanceof Edit.Push)) {
        packet = Dice.edited(packet, List.of(edit));
        assertThat(packet.bytes()).as("after %s", edit).isEqualTo(datagram.summed(packet.bytes()));
      }
      if (edit instanceof Edit.SetField set) {
        assertThat(Edit.SetField.copying(set.field(), packet).toString()).isEqualTo(set.toString());
      }
    }
  }

  @Test
  void madePacketsHaveRightChecksums() {
    for (int i = 0; i < 500; i++) {
      Packet packet = dice.packet();
      if (Layer.IP.isIn(packet) && !Layer.VLAN.isIn(packet)) {
        Envelope envelope = Layer.IPV6.isIn(packet) ? Envelope.IPV6 : Envelope.IPV4;
        Datagram datagram = new Datagram(envelope, (int) packet.get(Field.IP_PROTO));
        assertThat(packet.bytes()).as("%s", packet).isEqualTo(datagram.summed(packet.bytes()));
      }
    }
  }

  @Test
  void editedFragmentsReassembleToTheEditedDatagram() {
    byte[] whole = UDP.frame(dice.bytes(64));
    int start = UDP.transport();

    byte[] first = edited(fragment(whole, 0, true), NAT);
    byte[] second = edited(fragment(whole, 32, false), NAT);

    assertThat(ByteBuffer.allocate(64).put(first, start, 32).put(second, start, 32).array())
        .isEqualTo(Arrays.copyOfRange(UDP.summed(edited(whole, NAT)), start, whole.length));
    assertThat(UDP.summed(second)).startsWith(Arrays.copyOf(second, start));
    assertThat(new Packet(second, 1).get(Field.UDP_DST)).isZero();
  }

  private static byte[] fragment(byte[] whole, int offset, boolean more) {
    int start = UDP.transport();
    ByteBuffer frame =
        ByteBuffer.allocate(start + 32).put(whole, 0, start).put(whole, start + offset, 32);
    frame.putShort(Datagram.IP + 2, (short) (20 + 32));
    frame.putShort(Datagram.IP + 6, (short) ((more ? 0x2000 : 0) | offset / 8));
    return frame.put(0, UDP.summed(frame.array()), 0, start).array();
  }

  @Test
  void udpWithoutAChecksumGetsNone() {
    byte[] frame =
        ByteBuffer.wrap(UDP.frame(dice.bytes(20))).putShort(UDP.checksumAt(), (short) 0).array();

    assertThat(ByteBuffer.wrap(edited(frame, NAT)).getShort(UDP.checksumAt())).isZero();
  }

  @Test
  void udpWithAChecksumKeepsOneForEveryPort() {
    byte[] frame = UDP.frame(dice.bytes(8));

    assertThat(IntStream.range(0, 1 << 16))
        .allMatch(
            port -> {
              byte[] changed = edited(frame, List.of(Edit.set(Field.UDP_DST, port)));
              return Arrays.equals(changed, UDP.summed(changed));
            });
  }

  @Test
  void anyBytesAreAPacketThatTakesAnyEdit() {
    List<byte[]> frames =
        Stream.concat(
                datagrams().map(datagram -> datagram.frame(dice.bytes(24))),
                Stream.generate(() -> dice.packet().bytes()).limit(100))
            .toList();
    List<Edit> edits = Stream.generate(() -> dice.edit(dice.packet())).limit(500).toList();
    for (int i = 0; i < 50_000; i++) {
      byte[] frame = dice.damaged(dice.oneOf(frames));
      List<Edit> some = List.of(dice.oneOf(edits), dice.oneOf(edits), dice.oneOf(edits));

      assertThatCode(() -> Dice.edited(new Packet(frame, 1), some).toString())
          .as(() -> some + " on " + HexFormat.of().formatHex(frame))
          .doesNotThrowAnyException();
    }
  }
}
