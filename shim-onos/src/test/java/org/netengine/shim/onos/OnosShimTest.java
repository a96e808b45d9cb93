package org.netengine.shim.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OnosShimTest {
  @Test
  void theEngineIsOnLoopbackUnlessConfigured() {
    assertThat(OnosShim.address(Map.of())).hasToString("tcp://127.0.0.1:5555");
    assertThat(OnosShim.address(Map.of("host", "::1", "portOffset", "10")))
        .hasToString("tcp://[::1]:5565");
  }

  @ParameterizedTest
  @CsvSource({"host, a b, 'a b'", "portOffset, ten, ten", "portOffset, 60000, 65555"})
  void aBadSettingIsQuoted(String key, String value, String quoted) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> OnosShim.address(Map.of(key, value)))
        .withMessageContaining(quoted);
  }
}
