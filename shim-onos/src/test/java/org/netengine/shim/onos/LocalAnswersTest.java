package org.netengine.shim.onos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalAnswersTest {
  private final LocalAnswers answers =
      new LocalAnswers(bytes("0406001400000000 0000000000000001 00000100"));

  private static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "echo, 0402000a00000009 beef, 0403000a00000009 beef",
    "features, 0405000800000009, 0406001400000009 0000000000000001 00000100",
    "config, 0107000800000009, 0108000c00000009 0000ffff",
    "role, 0418001800000009 00000003 00000000 0000000000000005,"
        + "0419001800000009 00000002 00000000 0000000000000005",
    "Nicira role, 0104001400000009 00002320 0000000a 00000002,"
        + "0104001400000009 00002320 0000000b 00000001",
    "queues 1.0, 0114000c00000009 0002 0000, 0115001000000009 0002 000000000000",
    "queues 1.3, 0416001000000009 00000002 00000000, 0417001000000009 00000002 00000000",
    "async 1.3, 041a000800000009,"
        + "041b002000000009 00000003 00000000 00000007 00000007 0000000f 00000000",
    "async 1.4, 051a000800000009, 051b003800000009 0001000800000003 0000000800000000"
        + "0003000800000007 0002000800000007 000500080000000f 0004000800000000",
    "bundle, 0521000800000009, 0501001400000009 00010001 0521000800000009",
    "cut short, 0418000800000009, 0401001400000009 00010006 0418000800000009",
  })
  void answersWhatOnosCannotRelay(String name, String request, String reply) {
    assertThat(answers.answer(bytes(request))).contains(bytes(reply));
  }

  @ParameterizedTest
  @CsvSource({
    "0409000c00000001 00010080, 0407000800000009, 0408000c00000009 00010080",
    "051c001000000001 0001000800000001, 051a000800000009, 051b001000000009 0001000800000001",
  })
  void aSettingGoesToTheSwitchAndCanBeReadBack(String setting, String request, String reply) {
    assertThat(answers.answer(bytes(setting))).isEmpty();
    assertThat(answers.answer(bytes(request))).contains(bytes(reply));
  }
}
