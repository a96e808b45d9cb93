package org.netengine.itests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.flow.openflow.Version.OF_13;
import static org.netengine.itests.Printed.awaitOutput;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.floodlightcontroller.fake.Actor;
import net.floodlightcontroller.fake.Actor.Part;
import net.floodlightcontroller.fake.Bystander;
import net.floodlightcontroller.fake.Topology;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.Messages;

/** {@code netengine floodlight} on a fake Floodlight, with a core that the test plays. */
class FloodlightIT {
  private static final int OFFSET = RunningEngine.freePortOffset();
  private static final String FAKES = Checkout.ROOT + "/testing/itests/target/test-classes";
  private static final String CLASS_PATH =
      FAKES + File.pathSeparator + Checkout.DISTRIBUTION + "/lib/launcher/*";

  @TempDir private static Path folder;
  @AutoClose private static Child floodlight;
  @AutoClose private static BareCore core;
  private static long datapath;

  @BeforeAll
  static void startFloodlightBeforeTheCore() throws Exception {
    Files.writeString(
        folder.resolve("fake.properties"),
        "floodlight.modules=%s, %s, %s"
            .formatted(Topology.class.getName(), Actor.class.getName(), Bystander.class.getName()));
    List<String> words =
        List.of("floodlight", "--port-offset=" + OFFSET, "-cp", CLASS_PATH, "fake.properties");
    floodlight = new Child(Launcher.in(folder).command(words));
    awaitOutput(floodlight, "start it with 'netengine run'");
    startCore();
  }

  private static void startCore() throws Exception {
    core = new BareCore(OFFSET);
    core.awaitBackend("actor", "bystander");
  }

  private static void send(String module, int nxid, byte[] openFlow) {
    core.send(nxid, core.id(module), datapath, openFlow);
  }

  private static byte[] features() {
    return Writer.message(OF_13, Kind.FEATURES_REPLY, 0).u64(datapath).pad(16).finish();
  }

  private static void introduceNewSwitch() throws Exception {
    datapath++;
    send("actor", 0, features());
    send("bystander", 0, features());
    expect("controller", 0, Kind.BARRIER_REQUEST);
  }

  private static void endHandshake() {
    send("controller", 0, Header.message(OF_13, Kind.BARRIER_REPLY, 1));
  }

  private static void connectNewSwitch() throws Exception {
    introduceNewSwitch();
    endHandshake();
  }

  private static void ask(String module, int nxid, Part part) {
    send(module, nxid, PacketIn.of(Traffic.tcp(part.ordinal() + 1, 9, 80)).encode(OF_13, 0));
  }

  private static byte[] expect(String module, int nxid, Kind kind) throws Exception {
    Message message = core.next();
    assertThat(message)
        .isEqualTo(
            Messages.openFlow(nxid, core.id(module), new DatapathId(datapath), message.payload()));
    assertThat(Kind.of(message.payload())).isEqualTo(kind);
    return message.payload();
  }

  private static int expectReport(int nxid) throws Exception {
    return FlowMod.decode(expect("actor", nxid, Kind.FLOW_MOD)).priority();
  }

  private static void expectFence(String module, int nxid) throws Exception {
    assertThat(core.next()).isEqualTo(Messages.fence(nxid, core.id(module)));
  }

  private static void assertActorIsServed() throws Exception {
    ask("actor", 9, Part.READ_NOTE);
    expectReport(9);
    expectFence("actor", 9);
  }

  @Test
  void onlyTheAddresseeHearsAnEventAndItsFenceFollowsItsCommands() throws Exception {
    connectNewSwitch();
    ask("bystander", 1, Part.READ_NOTE);
    expect("bystander", 1, Kind.BARRIER_REQUEST);
    expectFence("bystander", 1);
    assertActorIsServed();
  }

  @Test
  void sharedListenersRunFirstAndAreNoModules() throws Exception {
    connectNewSwitch();
    ask("actor", 1, Part.READ_NOTE);
    assertThat(expectReport(1)).isEqualTo(100);
    expectFence("actor", 1);
    assertThat(core.id("topology")).isNull();
  }

  @Test
  void aListenerThatThrowsFailsItsEventAndItsTraceIsShown() throws Exception {
    connectNewSwitch();
    ask("actor", 1, Part.THROW);
    expectReport(1);
    assertThat(core.next())
        .isEqualTo(
            Messages.failedFence(
                1, core.id("actor"), "java.lang.AssertionError: the actor forgot its lines"));
    awaitOutput(floodlight, "the actor forgot its lines");
    assertActorIsServed();
  }

  @Test
  void aCommandFromAModulesThreadIsItsOwnAndProactive() throws Exception {
    connectNewSwitch();
    ask("actor", 0, Part.USE_THREAD);
    assertThat(expectReport(0)).isEqualTo(2);
  }

  @Test
  void aListenerCanWaitForAllPartsOfAReply() throws Exception {
    connectNewSwitch();
    ask("actor", 1, Part.COUNT_REPLIES);
    int xid = Header.xid(expect("actor", 1, Kind.MULTIPART_REQUEST));
    int tables = 3;
    for (int more : new int[] {1, 1, 0}) {
      Writer part = Writer.message(OF_13, Kind.MULTIPART_REPLY, xid).u16(tables).u16(more).pad(4);
      send("actor", 0, part.finish());
    }
    assertThat(expectReport(1)).isEqualTo(3);
    expectFence("actor", 1);
  }

  @Test
  void aDecisionToDropBecomesAVerdict() throws Exception {
    connectNewSwitch();
    ask("actor", 1, Part.DECIDE_DROP);
    assertThat(PacketOut.decode(expect("actor", 1, Kind.PACKET_OUT)).actions()).isEmpty();
    expectFence("actor", 1);
  }

  @Test
  void aPacketThatASharedListenerStopsIsDropped() throws Exception {
    connectNewSwitch();
    send("actor", 1, PacketIn.of(Traffic.tcp(1, 2, 80)).encode(OF_13, Topology.QUARANTINED));
    assertThat(PacketOut.decode(expect("actor", 1, Kind.PACKET_OUT)).actions()).isEmpty();
    expectFence("actor", 1);
  }

  @Test
  void aPacketWaitsForTheHandshakeAndAProbeDoesNot() throws Exception {
    introduceNewSwitch();
    ask("actor", 1, Part.READ_NOTE);
    send("actor", 0, Header.message(OF_13, Kind.ECHO_REQUEST, 5));
    expect("actor", 0, Kind.ECHO_REPLY);
    endHandshake();
    expectReport(1);
    expectFence("actor", 1);
  }

  @Test
  void aSwitchIsRemovedWhenNoModuleHasIt() throws Exception {
    connectNewSwitch();
    core.send(Messages.switchDown(core.id("bystander"), new DatapathId(datapath)));
    assertActorIsServed();
    core.send(Messages.switchDown(core.id("actor"), new DatapathId(datapath)));
    awaitOutput(floodlight, "removed switch " + datapath + ".");
  }

  @Test
  void aSwitchComesBackAfterFloodlightHangsUp() throws Exception {
    connectNewSwitch();
    ask("actor", 0, Part.HANG_UP);
    expect("controller", 0, Kind.FEATURES_REQUEST);
    send("controller", 0, features());
    expect("controller", 0, Kind.BARRIER_REQUEST);
    endHandshake();
    assertActorIsServed();
  }

  @Test
  void theModulesReturnToARestartedCore() throws Exception {
    connectNewSwitch();
    assertActorIsServed();
    core.close();
    awaitOutput(floodlight, "removed switch " + datapath + ".");
    startCore();
    connectNewSwitch();
    assertActorIsServed();
  }

  @Test
  void whatIsMissingIsNamedInOneLine() throws Exception {
    Files.writeString(folder.resolve("odd.properties"), "floodlight.modules=no.Such");
    assertRefused("none.jar", "fake.properties", "none.jar does not exist; give --class-path");
    assertRefused(CLASS_PATH, "none.properties", "none.properties is no file; give");
    assertRefused(".", "fake.properties", "class net.floodlightcontroller.core.module.Flood");
    assertRefused(CLASS_PATH, "odd.properties", "no.Such");
  }

  @Test
  void floodlightSeesNoneOfTheEnginesLibraries() throws Exception {
    assertRefused(FAKES, "fake.properties", "cannot find the class org.projectfloodlight.");
  }

  private static void assertRefused(String classPath, String properties, String reason)
      throws Exception {
    Outcome outcome =
        Launcher.in(folder)
            .call("floodlight", "--port-offset=" + OFFSET, "-cp", classPath, properties);
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).hasLineCount(1).contains(reason);
  }
}
