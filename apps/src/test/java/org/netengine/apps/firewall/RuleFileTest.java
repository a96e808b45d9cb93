package org.netengine.apps.firewall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleFileTest {
  @TempDir private Path folder;

  private List<String> read(byte[] content) throws IOException {
    return RuleFile.read(Files.write(folder.resolve("f.rules"), content)).stream()
        .map(rule -> (rule.allows() ? "allow " : "deny ") + rule.match())
        .toList();
  }

  @Test
  void eachLineBecomesItsMatchesAndTheDefaultComesLast() throws IOException {
    String text =
        """
        default deny
        allow arp to 10.0.0.1  # the gateway
        allow udp from 10.0.0.0/8 port 53 to any port 7, 9-10
        deny icmp
        deny from 02-00-00-00-00-01 to fe80::/10
        """;
    String udp = "allow eth_type=0x0800,ip_proto=17,ipv4_src=10.0.0.0/8,udp_src=53,udp_dst=";
    assertThat(read(text.getBytes(UTF_8)))
        .containsExactly(
            "allow eth_type=0x0806,arp_tpa=10.0.0.1",
            udp + 7,
            udp + 9,
            udp + 10,
            "deny eth_type=0x0800,ip_proto=1",
            "deny eth_type=0x86dd,ip_proto=58",
            "deny eth_src=02:00:00:00:00:01,eth_type=0x86dd,ipv6_dst=fe80::/10",
            "deny any");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
  void encodingLineEndsAndLetterCaseDoNotMatter(String encoding) throws IOException {
    String text = "# Büro\r\n\r\n\tDENY  Arp\r\n";
    for (String mark : encoding.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
      assertThat(read((mark + text).getBytes(encoding)))
          .containsExactly("deny eth_type=0x0806", "allow any");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          block tcp                         | expected 'allow' or 'deny', but found 'block'
          deny tcp 22                       | to port 22', but found '22'
          deny tpc to port 22               | but found 'tpc'
          deny tcp to 22                    | expected an address, 'any' or 'port'
          deny tcp to port ssh              | expected a port such as 22
          deny tcp to port 65536            | '65536' is no port
          deny tcp to port 30-20            | '30-20' is no port
          deny to port 22                   | must name tcp, udp or sctp
          deny from 10.0.0.256              | '10.0.0.256' is no IPv4 address
          deny from example.org             | 'example.org' is no IPv4 address
          deny from 10.0.0.0/33             | a prefix of 33 bits
          deny from 10.0.0.1 to ::1         | no packet goes from 10.0.0.1 to ::1
          deny tcp to port 1-65535          | the limit is 10000
          deny tcp to port 1-6000           | the limit is 10000
          default deny                      | there is a default already
          """)
  void aWrongLineIsRefusedWithFileLineAndCause(String line, String cause) {
    assertThatThrownBy(() -> read(("default allow\n" + line).getBytes(UTF_8)))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("f.rules:2: ", cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "allow tcp to port 80"})
  void aFileThatDeniesNothingMustSaySo(String text) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8))).hasMessageContaining("nothing is denied");
  }
}
