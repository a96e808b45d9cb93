package org.netengine.flow.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.EditSyntax;

class FlowSyntaxTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                 | any
          tcp,nw_dst=10.0.0.0/8,tp_dst=80    | eth_type=0x800,ip_proto=6,ipv4_dst=10.0.0.0/8,tcp_dst=80
          tp_dst = 53  UDP6                  | eth_type=0x86dd,ip_proto=17,udp_dst=53
          tp_src=1,nw_proto=132,dl_type=0x800 | eth_type=0x800,ip_proto=132,sctp_src=1
          nw_src=10.0.0.1,nw_proto=2,arp     | eth_type=0x806,arp_op=2,arp_spa=10.0.0.1
          ip,tcp,nw_tos=184                  | eth_type=0x800,ip_proto=6,ip_dscp=46
          dl_vlan=5                          | vlan_vid=0x1005
          vlan_vid=5                         | vlan_vid=0x1005
          dl_vlan=0xffff                     | vlan_vid=0
          dl_vlan_pcp=3                      | vlan_vid=0x1000/0x1000,vlan_pcp=3
          nd_target=::1,icmp6,icmp_type=135  | eth_type=0x86dd,ip_proto=58,icmpv6_type=135,ipv6_nd_target=::1
          """)
  void aMatchMeansWhatItDoesToOpenVSwitch(String text, String meaning) {
    Match match = FlowSyntax.match(text);
    assertThat(match).isEqualTo(Match.parse(meaning));
    assertThat(FlowSyntax.match(match.toString())).isEqualTo(match);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          tcpp              | 'tcpp' is neither a protocol
          nw_dest=1.2.3.4   | 'nw_dest' is no header field
          ip,tp_dst=80      | tp_dst needs a match that selects tcp or udp or sctp packets
          tcp,udp           | 'udp' contradicts eth_type=0x0800,ip_proto=6
          tcp,tp_dst=70000  | tp_dst: '70000' is no number from 0 to 65535
          ip,nw_dst=        | nw_dst: '' is no IPv4 address
          dl_vlan=4096      | '4096' is neither a VLAN id
          """)
  void aWrongMatchNamesItsFault(String text, String message) {
    assertThatThrownBy(() -> FlowSyntax.match(text)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          udp       | mod_nw_dst:10.0.0.2,mod_tp_dst:53 | set:ipv4_dst=10.0.0.2,set:udp_dst=53
          ipv6      | set_field:fe80::1->ipv6_dst dec_ttl | set:ipv6_dst=fe80::1,dec_ttl
          any       | mod_vlan_vid:7                    | push_vlan:0x8100,set:vlan_vid=0x1007
          dl_vlan=5 | mod_vlan_vid:7                    | set:vlan_vid=0x1007
          dl_vlan=5 | strip_vlan                        | pop_vlan
          ip        | mod_nw_tos:184,mod_nw_ttl:9       | set:ip_dscp=46,set_ttl:9
          """)
  void rewritesMeanWhatTheyDoToOpenVSwitch(String match, String text, String meaning) {
    Match packets = FlowSyntax.match(match);
    assertThat(Action.describe(EditSyntax.edits(text, packets))).isEqualTo(meaning);
    assertThat(EditSyntax.edits(meaning, packets)).isEqualTo(EditSyntax.edits(text, packets));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          any | mod_nw_dst:10.0.0.2   | needs a match that selects ipv4 or arp packets
          any | strip_vlan            | needs a match that selects vlan packets
          ip  | mod_nw_dst:10.0.0.0/8 | cannot have a mask
          ip  | set_field:6->ip_proto | ip_proto cannot be changed
          ip  | output:2              | this is no rewrite
          """)
  void aWrongRewriteIsQuoted(String match, String text, String message) {
    assertThatThrownBy(() -> EditSyntax.edits(text, FlowSyntax.match(match)))
        .hasMessageContainingAll(text, message);
  }
}
