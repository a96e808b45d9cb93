package org.netengine.shim.onos;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;

class XidsTest {
  private final Xids xids = new Xids();

  private static byte[] request(int xid) {
    return Header.message(Version.OF_13, Kind.BARRIER_REQUEST, xid);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 0x10000000, 0x70000000})
  void anErrorReturnsAsIfTheSwitchHadSeenTheCoresXid(int xid) {
    byte[] error = ErrorCode.BAD_TYPE.answering(xids.toSwitch(request(xid)));

    assertThat(xids.isForCore(Header.xid(error))).isTrue();
    assertThat(Xids.toCore(error)).isEqualTo(ErrorCode.BAD_TYPE.answering(request(xid)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 0x10000000, Integer.MAX_VALUE, -1, -100})
  void theXidsThatOnosStartsWithAreNotTheCores(int xid) {
    assertThat(xids.isForCore(xid)).isFalse();
  }

  @Test
  void anXidThatBothUseBelongsToTheLater() {
    int shared = Header.xid(xids.toSwitch(request(0x10000000)));
    xids.usedByOnos(shared);
    assertThat(xids.isForCore(shared)).isFalse();

    xids.toSwitch(request(0x10000000));
    assertThat(xids.isForCore(shared)).isTrue();
  }

  @Test
  void onlyTheLatestXidsOfOnosAreRemembered() {
    for (int i = 0; i <= Xids.REMEMBERED; i++) {
      xids.usedByOnos(0x90000000 + i);
    }
    assertThat(xids.isForCore(0x90000000)).isTrue();
    assertThat(xids.isForCore(0x90000001)).isFalse();
  }
}
