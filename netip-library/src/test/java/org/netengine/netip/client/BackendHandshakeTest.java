package org.netengine.netip.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.netengine.netip.DatapathId;
import org.netengine.netip.MalformedMessageException;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;

class BackendHandshakeTest {
  private static final List<Protocol> OF_13 = List.of(Protocol.openFlow(4));
  private static final ModuleId BACKEND = new ModuleId(1);
  private static final Map<String, ModuleId> IDS =
      Map.of("Guard", new ModuleId(2), "Hub", new ModuleId(3), "backend", new ModuleId(4));

  /** A client, and a core whose answers wait until the test delivers them. */
  private static final class Conversation implements Role.Channel {
    final List<Message> answers = new ArrayList<>();
    final List<String> heard = new ArrayList<>();
    final List<RemoteModule> modules = new ArrayList<>();
    final Set<String> known = new HashSet<>();
    final RemoteModule controller = module("backend");
    final BackendHandshake handshake = new BackendHandshake(this, controller);
    boolean greeted;
    boolean established;
    boolean broken;

    Conversation(String... names) {
      handshake.offer(OF_13);
      for (String name : names) {
        modules.add(module(name));
      }
      modules.forEach(handshake::add);
      handshake.greet();
    }

    private RemoteModule module(String name) {
      return new RemoteModule(name, (to, message) -> heard.add(name), message -> {});
    }

    @Override
    public void write(Message question) {
      if (question.module().equals(ModuleId.NONE)) {
        known.clear();
        greeted = false;
        answers.add(Messages.acknowledgement(BACKEND, "backend"));
      } else if (question.module().equals(BACKEND) && question.type() == MessageType.HELLO) {
        greeted = true;
        answers.add(question);
      } else if (question.module().equals(BACKEND)) {
        String name = nameIn(question);
        known.add(name);
        answers.add(Messages.acknowledgement(IDS.get(name), name));
      }
    }

    private static String nameIn(Message announcement) {
      try {
        return Payloads.name(announcement);
      } catch (MalformedMessageException e) {
        throw new AssertionError(e);
      }
    }

    @Override
    public void progressed() {}

    @Override
    public void established() {
      established = true;
    }

    @Override
    public boolean isEstablished() {
      return established;
    }

    @Override
    public void restart() {
      broken = true;
    }

    void reconnect() {
      handshake.lost();
      established = false;
      broken = false;
      handshake.greet();
    }

    void deliver(Message answer) throws MalformedMessageException {
      handshake.received(answer);
      if (broken) {
        reconnect();
      }
    }

    void deliverAll() throws MalformedMessageException {
      while (!answers.isEmpty()) {
        deliver(answers.remove(0));
      }
    }

    void assertAttached(String description) {
      assertThat(established && greeted).as(description).isTrue();
      assertThat(controller.id()).as(description).isEqualTo(BACKEND);
      for (RemoteModule module : modules) {
        assertThat(module.isAttached()).as(description).isTrue();
        assertThat(module.id()).as(description).isEqualTo(IDS.get(module.name()));
        assertThat(known).as(description).contains(module.name());
      }
    }
  }

  @Test
  void everyoneEndsWithItsOwnIdWhateverComesLateTwiceOrOutOfOrder() throws Exception {
    for (int seed = 0; seed < 5000; seed++) {
      Random random = new Random(seed);
      Conversation talk = new Conversation("Guard", "Hub");
      List<Message> late =
          new ArrayList<>(
              List.of(
                  Messages.acknowledgement(BACKEND, "backend"),
                  Messages.acknowledgement(new ModuleId(9), "backend"),
                  Messages.acknowledgement(IDS.get("Guard"), "Guard"),
                  Messages.acknowledgement(IDS.get("Guard"), "Hub"),
                  Messages.acknowledgement(new ModuleId(8), "Hub"),
                  Messages.hello(BACKEND, OF_13),
                  Messages.error(BACKEND, OF_13)));
      Collections.shuffle(late, random);
      talk.answers.addAll(late.subList(0, random.nextInt(late.size() + 1)));
      for (int step = random.nextInt(20); step > 0 && !talk.answers.isEmpty(); step--) {
        Message answer = talk.answers.remove(random.nextInt(talk.answers.size()));
        talk.deliver(answer);
        if (random.nextInt(5) == 0) {
          talk.answers.add(answer);
        }
        if (random.nextInt(8) == 0) {
          talk.reconnect();
        }
      }
      talk.deliverAll();
      talk.assertAttached("seed " + seed);
    }
  }

  @Test
  void anAnnouncementThatGetsNoAnswerIsRepeated() throws Exception {
    Conversation talk = new Conversation("Guard");
    talk.deliver(talk.answers.remove(0));
    talk.answers.remove(0);
    talk.deliverAll();

    talk.handshake.afterHeartbeat();
    talk.deliverAll();
    talk.assertAttached("after a heartbeat");
    talk.handshake.afterHeartbeat();
    assertThat(talk.answers).isEmpty();
  }

  @Test
  void anEventThatWasMeantForAnEarlierConnectionReachesNobody() throws Exception {
    Conversation talk = new Conversation("Guard");
    Message event = Messages.openFlow(1, IDS.get("Guard"), new DatapathId(1), new byte[8]);
    while (!talk.answers.isEmpty()) {
      talk.deliver(event);
      talk.deliver(talk.answers.remove(0));
    }
    talk.deliver(event);
    assertThat(talk.heard).containsExactly("Guard");
  }

  @Test
  void aModuleMayHaveTheNameOfItsBackend() throws Exception {
    Conversation talk = new Conversation("backend");
    talk.deliverAll();
    talk.assertAttached("one name for both");
  }

  @Test
  void aRefusedModuleIsDetachedAloneUntilItIsAcknowledged() throws Exception {
    Conversation talk = new Conversation("Guard", "Hub");
    talk.deliverAll();
    talk.deliver(Messages.refusal(BACKEND, "Guard", "it is built in"));
    assertThat(talk.modules).extracting(RemoteModule::isAttached).containsExactly(false, true);

    talk.deliver(Messages.acknowledgement(IDS.get("Guard"), "Guard"));
    talk.assertAttached("once the name is free");
  }
}
