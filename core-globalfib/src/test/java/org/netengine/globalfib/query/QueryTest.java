package org.netengine.globalfib.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.QueryException;
import org.netengine.api.topology.Topology;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Field;
import org.netengine.globalfib.flows.Sandbox;

class QueryTest {
  /** Each flow is named after the last number of its source address. */
  private static final List<Flow> FLOWS = flows();

  private static List<Flow> flows() {
    Sandbox net = new Sandbox(3, "1/2-2/2 2/3-3/2");
    net.compose("", "a proactive='true'", "b proactive='true'");
    String from = "in_port=1,dl_src=00:00:00:00:00:0";
    net.rule("a", 1, 1, from + "1,ip,nw_dst=1.2.3.0/24", 3);
    net.rule("a", 1, 1, from + "2,tcp,nw_dst=1.2.3.4,tp_dst=80", 2);
    net.rule("b", 2, 1, "in_port=2,tcp", 1);
    net.rule("b", 2, 1, from + "3,dl_vlan=250", 3);
    net.rule("b", 3, 1, "in_port=2,dl_vlan=250", 4);
    net.rule("a", 3, 1, from + "4,ip,nw_dst=192.168.23.0/24", 3);
    net.rule("a", 3, 2, from + "5,tcp6,tp_dst=22");
    net.rule("a", 3, 1, from + "6,ip,nw_dst=10.0.0.0/8", 3);
    net.rule("a", 3, 2, from + "6,ip,nw_dst=10.1.0.0/16", Port.IN_PORT);
    return net.flows().stream()
        .filter(flow -> flow.in().port() == 1 && flow.packets().match().tests(Field.ETH_SRC))
        .toList();
  }

  private static String select(String query) throws QueryException {
    return FLOWS.stream()
        .filter(Query.parse(query, Topology.EMPTY))
        .map(flow -> Long.toString(flow.packets().match().value().get(Field.ETH_SRC)))
        .distinct()
        .sorted()
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ipv4_dst = 1.2.3.0/24                      | 1
          ipv4_dst equals 1.2.3.0..1.2.3.255         | 1
          ipv4_dst < 1.2.3.4                         | 123
          nw_dst covers 1.2.3.4,1.2.3.5              | 13
          ipv4_dst > 1.2.0.0/16                      | 12
          ipv4_dst within 1.2.3.1..1.2.3.9           | 2
          ipv4_dst ∅ 1.2.3.0/24                      | 456
          ipv4_dst disjoint 0.0.0.0/0                | 5
          ipv4_dst ∩ 192.168.*.1                     | 34
          IPV4_DST INTERSECTS 1.2.3.5                | 13
          out = 3/3 and nw_dst intersects 10.1.2.3   | ''
          out = 3/3 and nw_dst covers 10.0.0.0/8     | ''
          out = 3/3 and nw_dst covers 10.2.0.0/16    | 6
          vlan within 200..300                       | 3
          vlan within 251..300                       | ''
          vlan disjoint none                         | 3
          tp_dst within 1..1023                      | 25
          tcp_dst=80                                 | 2
          ip_proto = tcp and eth_type = ipv6         | 5
          not ip                                     | 5
          in = 1                                     | 12
          in within 2..3 and in_port = 1             | 3456
          out within 3/3..4                          | 346
          out_port = 4                               | 3
          path = 1,2                                 | 2
          path covers 2                              | 23
          path intersects 2/3                        | 3
          path disjoint 1..2                         | 456
          owner = a                                  | 1456
          owner covers a,b                           | 2
          fate = dropped                             | 5
          in = 1 or in = 2 and owner = b             | 123
          (in = 1 or in = 2) and not owner = a       | 23
          """)
  void selectsTheFlowsThatItDescribes(String query, String flows) throws QueryException {
    assertThat(select(query)).isEqualTo(flows);
  }

  /** The caret stands before the first character that is at fault. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ^                              | but the query ends
          ^ipv4_dest = 1.2.3.4           | 'ipv4_dest' is neither a header field
          ipv4_dst ^like 1.2.3.4         | expected equals, covers, within, disjoint or intersects
          ipv4_dst =^                    | expected a value, but the query ends
          ipv4_dst >^= 1.2.3.4           | expected a value, but found '='
          ipv4_dst = 1.2.3.4, ^1.2.3.400 | '1.2.3.400' is no IPv4 address
          tcp_dst within ^90..80         | must count upwards
          tcp_dst within ^1..70000       | '70000' is no number from 0 to 65535
          nw_dst = ^10.0.0.0/8..11.0.0.0 | no single value
          vlan = ^5000                   | up to 4095
          (in = 1 or in = 2^             | expected 'and', 'or' or ')'
          in = 1 ^in = 2                 | expected 'and', 'or' or the end
          in = ^nowhere                  | 'nowhere' is no known switch or host
          path = ^1..99999               | at most 4096
          fate = ^gone                   | 'gone' is none of [delivered,
          """)
  void aWrongQueryPointsAtThePlace(String marked, String cause) {
    assertThatThrownBy(() -> select(marked.replace("^", "")))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            QueryException.class, e -> assertThat(e.position()).isEqualTo(marked.indexOf('^')));
  }

  @Test
  void aQueryPastTheLimitsIsRefused() {
    assertThatThrownBy(() -> select("(".repeat(1000))).hasMessageContaining("64 deep");
    assertThatThrownBy(() -> select("tcp or ".repeat(2000))).hasMessageContaining("8192");
  }
}
