package org.netengine.management.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No socket is opened here: the addresses are only compared. */
class WebAdmissionTest {
  private static final String TOKEN = "0123456789abcdef";

  @TempDir Path folder;

  private static int status(WebAdmission admission, String host, String authorization) {
    HttpHeaders headers =
        new DefaultHttpHeaders().set("Host", host).set("Authorization", authorization);
    return admission
        .refusal(headers, InetAddresses.forString("192.0.2.1"))
        .map(reply -> reply.status().code())
        .orElse(200);
  }

  private String tokenFile(String content) throws IOException {
    return Files.writeString(folder.resolve("token"), content).toString();
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:8181, 200",
    "127.0.0.1:9000, 200",
    "[::1]:8181, 200",
    "192.0.2.1, 200",
    "LAB.example:8181, 200",
    "other.example, 403",
    "localhost.other.example, 403",
    "127.0.0.1.other.example, 403",
    "192.0.2.2, 403",
    "'', 403",
    "localhost:x, 403"
  })
  void onlyTheEnginesOwnNamesAreServed(String host, int status) throws IOException {
    assertThat(status(new WebAdmission("127.0.0.1", "lab.example, b.example", ""), host, ""))
        .isEqualTo(status);
  }

  @Test
  void theTokenIsABearerTokenOrAPassword() throws IOException {
    WebAdmission admission =
        new WebAdmission("192.0.2.1", "", tokenFile("\uFEFF" + TOKEN + "\r\n"));
    String password = Base64.getEncoder().encodeToString(("anybody:" + TOKEN).getBytes(UTF_8));

    assertThat(Stream.of("Bearer " + TOKEN, "Basic " + password))
        .allMatch(it -> status(admission, "localhost", it) == 200);
    assertThat(Stream.of("", "Bearer", "Bearer " + TOKEN + "0", "Basic !", "Other " + TOKEN))
        .allMatch(it -> status(admission, "localhost", it) == 401);
  }

  @Test
  void beyondLoopbackItNeedsAGoodToken() {
    assertThatThrownBy(() -> new WebAdmission("0.0.0.0", "", ""))
        .hasMessageContaining("set webTokenFile");
    assertThatThrownBy(() -> new WebAdmission("0.0.0.0", "", tokenFile("short")))
        .hasMessageContaining("16 to 1024");
    assertThatThrownBy(() -> new WebAdmission("0.0.0.0", "", folder.resolve("none").toString()))
        .hasMessageContaining("cannot read");
  }
}
