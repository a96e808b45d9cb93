package org.netengine.globalfib.topology.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.globalfib.lab.Fabric.port;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;

class TopologyReaderTest {
  private static final TopologyReader READER = new TopologyReader();
  private static final String FILE =
      """
      <Topology xmlns="http://netide.eu/schemas/topologyspecification/v1">
        <Hosts><Host id="büro" ip="10.0.0.1/8" mac="00:00:00:00:00:0A"/></Hosts>
        <Switches><Switch id="a" dpid="0000000000000010"/>
          <Switch id="b" dpid="10"/></Switches>
        <Links><Link src="büro" src_port="0" dst="a" dst_port="1"/>
          <Link src="a" src_port="2" dst="b" dst_port="3"/></Links>
      </Topology>
      """;

  static Stream<byte[]> savedForms() {
    String declared = "<?xml version='1.0' encoding='windows-1252'?>\n" + FILE;
    return Stream.of(
        FILE.getBytes(UTF_8),
        ("\uFEFF" + FILE).getBytes(UTF_8),
        FILE.getBytes(StandardCharsets.UTF_16),
        declared.getBytes(Charset.forName("windows-1252")),
        ("\n\n<?xml version='1.0'?><!-- <Old/> -->" + FILE).replace("\n", "\r\n").getBytes(UTF_8),
        FILE.replaceAll("<(/?)(?=\\w)", "<$1t:").replace("xmlns", "xmlns:t").getBytes(UTF_8),
        FILE.replaceAll("=\"([^\"]*)\"", " = ' $1 '").getBytes(UTF_8),
        FILE.replace("</Links>", "<Link dst='a' dst_port='2' src='b' src_port='3'/></Links>")
            .getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void aFileMeansTheSameHoweverItWasSaved(byte[] xml) throws SpecificationException {
    Topology topology = READER.read("t.xml", xml).topology();

    assertThat(READER.recognizes(xml)).isTrue();
    assertThat(topology.hosts())
        .containsExactly(new Host("büro", 10, OptionalInt.of(0x0A000001), port("16/1")));
    assertThat(topology.links())
        .containsExactly(
            new Link(port("10/3"), port("16/2"), false),
            new Link(port("16/2"), port("10/3"), false));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          dpid="10"    | dpid="0x10"  | 4: dpid: the <Switch> on line 3 has the same
          dpid="10"    | dpid="ten"   | 4: dpid: 'ten' is no datapath id
          :0A"         | "            | 2: mac: '00:00:00:00:00' is no MAC address
          10.0.0.1/8   | 10.0.0.256   | 2: ip: '10.0.0.256' is no IPv4 address
          dst="b"      | dst="B"      | 6: dst: 'B' is no declared switch or host; did you mean 'b'?
          dst_port="3" | dst_port="0" | 6: dst_port: '0' is no whole number from 1
          dst_port="3" | ``           | 6: <Link> needs the attribute dst_port
          dst_port="3" | dstPort="3"  | 6: 'dstPort' is no attribute of <Link>; did you mean 'dst_port'?
          src_port="2" | src_port="1" | 6: a/1 is linked to büro already, on line 5
          Topology     | topology     | 1: the root element is <topology>, not <Topology>
          """)
  void oneFaultMakesOneMessageWithItsLine(String right, String wrong, String message) {
    byte[] xml = FILE.replace(right, wrong).getBytes(UTF_8);

    assertThat(READER.recognizes(xml)).isTrue();
    assertThatThrownBy(() -> READER.read("t.xml", xml))
        .hasMessageStartingWith("t.xml:" + message)
        .hasMessageNotContaining("\n");
  }
}
