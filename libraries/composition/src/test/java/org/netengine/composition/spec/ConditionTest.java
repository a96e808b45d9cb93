package org.netengine.composition.spec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.flow.match.Match;

class ConditionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          inPort="0x10"                   | in_port=16
          ethDst="AA-BB-CC-00-00-01"      | eth_dst=aa:bb:cc:00:00:01
          ethType="LLDP"                  | eth_type=0x88cc
          ethType="2054"                  | eth_type=0x806
          vlanId="10"                     | vlan_vid=0x100a
          vlanId="0"                      | vlan_vid=0x1000
          vlanId="None"                   | vlan_vid=0
          ipv4Src="10.0.0.0/8"            | eth_type=0x800,ipv4_src=10.0.0.0/8
          ipv6Dst="2001:DB8::/32"         | eth_type=0x86dd,ipv6_dst=2001:db8::/32
          ipProto="udp"                   | eth_type=0x800,ip_proto=17 or eth_type=0x86dd,ip_proto=17
          tcpDst="80"                     | eth_type=0x800,ip_proto=6,tcp_dst=80 or eth_type=0x86dd,ip_proto=6,tcp_dst=80
          udpSrc="53" ipv4Dst="10.0.0.1"  | eth_type=0x800,ip_proto=17,udp_src=53,ipv4_dst=10.0.0.1
          """)
  void attributesBecomeMatchesWithTheirPrerequisites(String attributes, String matches)
      throws Exception {
    assertThat(Samples.read(conditioned(attributes)).modules().get(0).condition().matches())
        .isEqualTo(Stream.of(matches.split(" or ")).map(Match::parse).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tcpDst="80" udpDst="80"          | udpDst: no packet has both this and that tcpDst
          ethType="arp" ipv4Src="10.0.0.1" | ipv4Src: no packet has both this and that ethType
          ipv4Src="10.0.0.1" ipv6Dst="::1" | can never hold
          ipProto="icmp" tcpSrc="1"        | can never hold
          tcpDst="65536"                   | is no whole number from 0 to 65535
          tcpDst="80,443"                  | is no whole number
          vlanId="4096"                    | from 0 to 4095
          ethType="0800"                   | hexadecimal begins with 0x
          ethType="0x8100"                 | use vlanId
          ethType="ipv5"                   | did you mean
          ipv4Dst="10.0.0"                 | is no IPv4 address
          datapaths=""                     | the list is empty
          datapaths="0000000000000010"     | may be decimal or hexadecimal
          events="packet_in"               | did you mean 'packetIn'?
          ethertype="arp"                  | did you mean 'ethType'?
          """)
  void aWrongConditionIsRefusedWithItsCause(String attributes, String cause) {
    assertThat(Samples.problems(conditioned(attributes)))
        .singleElement()
        .asString()
        .startsWith("spec.xml:2: ")
        .contains(cause);
  }

  private static String conditioned(String attributes) {
    return Samples.document("<Module id='m'><CallCondition " + attributes + "/></Module>", "");
  }
}
