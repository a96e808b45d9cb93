package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.TestModule.outputs;
import static org.netengine.caos.Testbed.sequence;
import static org.netengine.caos.Testbed.tcp;
import static org.netengine.caos.Testbed.toPort;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.api.composition.ModuleRule;
import org.netengine.api.state.Journal;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.log.TableJournal;
import org.netengine.caos.store.SpecificationJournal;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Group;
import org.netengine.state.JournalFolder;

/** A new engine on the state folder of an old one. */
class RestartTest {
  @TempDir Path folder;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private SpecificationJournal specifications;
  private TableJournal tables;
  private Testbed bed;

  @BeforeEach
  void start() throws IOException {
    JournalFolder store = new JournalFolder(folder);
    specifications = SpecificationJournal.open(store, new SpecificationReader());
    tables = TableJournal.open(store, () -> now);
    bed = new Testbed(Version.OF_13, Limits.DEFAULT, tables, specifications::save);
    bed.engine.restore(specifications.history(), tables);
  }

  @AfterEach
  void stop() {
    specifications.close();
    tables.close();
  }

  private void restart() throws IOException {
    stop();
    start();
  }

  private List<ModuleRule> rules() {
    return bed.engine.listings().moduleRules(bed.sw.id);
  }

  @Test
  void keptRulesForwardAfterARestartIfTheirModulesHadInstalledThemAll() throws IOException {
    bed.load(sequence("acl", "router"), "<Module id='acl' proactive='true'/>", "router");
    bed.sw.connect();
    bed.attach("acl").rule(Testbed.toPort(22), 5);
    bed.attach("router").rule("any", 1, Action.output(2));
    for (int i = 0; i < 2; i++) {
      restart();
      bed.sw.connect();
      assertThat(bed.sw.portsInSwitch(Testbed.tcp(80))).containsExactly(2);
      assertThat(bed.sw.portsInSwitch(Testbed.tcp(22))).isEmpty();
    }

    TestModule unfinished = new TestModule(bed, "acl", Version.OF_13, TestModule.SILENT);
    unfinished.fences = false;
    unfinished.connect();
    restart();
    bed.sw.connect();
    assertThat(bed.sw.ports(Testbed.tcp(80))).isEmpty();
  }

  @Test
  void theActiveThePreviousAndTheWaitingSpecificationComeBack() throws IOException {
    bed.attach("b");
    List.of("a", "b", "c").forEach(name -> bed.load(sequence(name), name));

    restart();

    assertThat(bed.engine.changeover().status().roles()).containsOnlyKeys("b");
    assertThat(bed.engine.changeover().status().missing()).containsExactly("c");
    bed.engine.changeover().rollBack();
    assertThat(bed.engine.changeover().rollBack().orElseThrow().missing()).containsExactly("a");
  }

  @Test
  void everyRuleGroupAndMeterComesBackAcrossManyRestarts() throws IOException {
    bed.load(sequence("a", "b"), "a", "b");
    bed.sw.connect();
    TestModule a = bed.attach("a");
    RandomNetwork random = new RandomNetwork(1);
    a.tell(Header.message(Version.OF_13, Kind.METER_MOD, 0, new Writer().u32(0).u32(9).toBytes()));
    a.tell(
        new GroupMod(GroupMod.Command.ADD, 1, Group.Type.ALL, List.of()).encode(Version.OF_13, 0));
    a.tell(
        new GroupMod(
                GroupMod.Command.ADD,
                2,
                Group.Type.ALL,
                List.of(Group.Bucket.of(new Action.ToGroup(1))))
            .encode(Version.OF_13, 0));
    a.tell(
        FlowMod.of(
            FlowMod.Command.ADD,
            Match.ALL,
            99,
            Instructions.applying(List.of(new Action.ToGroup(2))).withMeter(9)));
    IntStream.range(0, 200)
        .forEach(
            i ->
                a.tell(
                    i % 20 == 19
                        ? FlowMod.delete(Match.parse("in_port=1"))
                        : random.rule().withCookie(i)));
    new TestModule(bed, "b", Version.OF_10, TestModule.SILENT)
        .connect()
        .rule("any", 1, Edit.set(Field.VLAN_VID, 7));
    List<ModuleRule> before = rules();

    for (int i = 0; i < 3; i++) {
      restart();
      assertThat(rules()).hasSizeGreaterThan(100).isEqualTo(before);
    }
  }

  @Test
  void restoredRulesDecideBeforeTheirModulesAreBackAndTimeoutsGoOn() throws IOException {
    bed.load(sequence("fw", "fwd"), "fw", "fwd");
    bed.sw.connect();
    bed.attach("fw").tell(FlowMod.add(Match.parse(toPort(80)), 1, outputs(3)).withTimeouts(5, 60));
    bed.attach("fwd").rule("any", 1, Action.output(2));

    now = now.plusSeconds(58);
    restart();
    bed.sw.connect();

    bed.pass(1_500);
    assertThat(bed.sw.ports(tcp(80))).containsExactly(2);
    assertThat(bed.sw.ports(tcp(81))).isEmpty();
    bed.pass(1_000);
    assertThat(bed.sw.ports(tcp(80))).isEmpty();
  }

  @Test
  void aSwitchInDirectModeIsReconciledWithWhatWasStored() throws IOException {
    bed.load(sequence("fwd"), "fwd");
    bed.sw.connect();
    bed.attach("fwd").rule(toPort(80), 1, Action.output(2));

    restart();
    bed.sw.device.fromController(
        FlowMod.add(Match.parse(toPort(22)), 1, outputs(2)).encode(Version.OF_13, 0));
    bed.sw.connect();

    assertThat(bed.sw.ruleTexts())
        .containsExactly("eth_type=0x0800,ip_proto=6,tcp_dst=80 -> output:2");
  }

  @Test
  void entriesOfFormatVersionOneStillOpen() throws IOException {
    stop();
    String xml = Testbed.specification(sequence("fw"), "fw").xml();
    JournalFolder store = new JournalFolder(folder);
    try (Journal rules = store.open("tables", (key, value) -> {});
        Journal history = store.open("specifications", (key, value) -> {})) {
      byte[] rule = FlowMod.add(Match.ALL, 7, List.of()).encode(Version.OF_13, 0);
      rules.put(
          1,
          new Writer()
              .u8(1)
              .u64(1)
              .u64(now.toEpochMilli())
              .u16(2)
              .u8('f')
              .u8('w')
              .bytes(rule)
              .toBytes());
      history.put(
          0,
          new Writer()
              .u8(1)
              .pad(8)
              .u32(1)
              .u8('s')
              .u32(xml.length())
              .bytes(xml.getBytes(StandardCharsets.UTF_8))
              .pad(12)
              .toBytes());
    }

    start();

    assertThat(rules())
        .singleElement()
        .matches(rule -> rule.module().equals("fw") && rule.priority() == 7);
    assertThat(bed.engine.changeover().status().active().orElseThrow().xml()).isEqualTo(xml);
  }

  @Test
  void aFileWhoseByteOrderMarkContradictsItsDeclarationComesBackTheSame() throws Exception {
    String xml =
        "\uFEFF<?xml version='1.0' encoding='ISO-8859-1'?>"
            + Testbed.specification(sequence("Zürich"), "Zürich").xml();
    bed.load(new SpecificationReader().read("test.xml", xml.getBytes(StandardCharsets.UTF_8)));

    restart();

    assertThat(bed.engine.changeover().status().roles()).containsOnlyKeys("Zürich");
  }
}
