package org.netengine.connectivity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import zmq.Msg;

class SendQueuesTest implements Transport.Receiver {
  private static final PeerIdentity DEAF = PeerIdentity.of("deaf");
  private static final PeerIdentity SLOW = PeerIdentity.of("slow");
  private static final int FRAME = 64 << 10;
  private static final int IN_WINDOW = SendQueue.WINDOW_BYTES / FRAME;

  private final Map<PeerIdentity, List<Msg>> inSocket = new HashMap<>();
  private final List<String> news = new ArrayList<>();
  private final SendQueues queues =
      new SendQueues((peer, frame) -> unread(peer).add(frame), 2 << 20, 3 << 20);

  private List<Msg> unread(PeerIdentity peer) {
    return inSocket.computeIfAbsent(peer, unused -> new ArrayList<>());
  }

  private void send(PeerIdentity peer, int frames) {
    for (int i = 0; i < frames; i++) {
      byte[] frame = new byte[FRAME];
      frame[0] = (byte) i;
      queues.add(peer, frame);
      queues.write();
    }
    queues.reportLosses(this);
  }

  /** The number in each frame that the peer gets. */
  private List<Integer> readAll(PeerIdentity peer) {
    List<Integer> numbers = new ArrayList<>();
    while (!unread(peer).isEmpty()) {
      numbers.add((int) unread(peer).remove(0).buf().get());
      queues.write();
    }
    return numbers;
  }

  @Override
  public void received(PeerIdentity peer, byte[] frame) {
    news.add(peer + " spoke");
  }

  @Override
  public void disconnected(PeerIdentity peer) {
    news.add(peer + " is gone");
  }

  @Override
  public void undeliverable(PeerIdentity peer) {
    news.add(peer + " is unreachable");
  }

  @Override
  public void overflowed(PeerIdentity peer, String cause) {
    news.add(peer + ": " + cause);
  }

  @Test
  void aPeerOverItsLimitGetsNoMessageAfterTheGapAndIsNotHeardUntilItReads() {
    send(DEAF, 100);
    assertThat(news).containsExactly("deaf: it left 2 MiB unread");
    assertThat(queues.isEmpty()).isTrue();
    assertThat(queues.admits(DEAF, null, this)).isFalse();

    assertThat(readAll(DEAF)).containsExactly(0, 1, 2, 3);
    assertThat(queues.admits(DEAF, null, this)).isTrue();
    send(DEAF, 30);
    assertThat(readAll(DEAF)).hasSize(30).isSorted();
  }

  @Test
  void overTheLimitForAllOnlyThePeerWithTheMostIsCutOff() {
    send(DEAF, 34);
    send(SLOW, 25);
    assertThat(news).containsExactly("deaf: it has the most of the 3 MiB that peers left unread");
    assertThat(readAll(SLOW)).hasSize(25).isSorted();
  }

  @Test
  void aNewConnectionInheritsNeitherTheQueueNorTheCutOffOfItsIdentity() {
    for (int frames : List.of(20, 100)) {
      assertThat(queues.admits(DEAF, new Object(), this)).isTrue();
      unread(DEAF).clear();
      send(DEAF, frames);
      assertThat(unread(DEAF)).hasSize(IN_WINDOW);
    }
    assertThat(queues.admits(DEAF, new Object(), this)).isTrue();
    assertThat(news).containsExactly("deaf is gone", "deaf: it left 2 MiB unread");
  }
}
