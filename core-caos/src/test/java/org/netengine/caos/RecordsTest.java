package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.caos.Testbed.sequence;

import com.google.common.collect.Streams;
import java.util.Comparator;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.netengine.api.cluster.Tenant;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.log.SwitchRecord;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Loxi;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.Group;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** What one engine records of a switch gives another the same tables. */
class RecordsTest {
  private static final List<Integer> IDS = List.of(1, 2, 3);

  private static Testbed engine() {
    Testbed bed = new Testbed(Version.OF_13, Limits.DEFAULT);
    bed.load(sequence("a", "b"), "a", "b");
    return bed;
  }

  private static Tenant tenant(Testbed bed) {
    return bed.engine.tenant().orElseThrow();
  }

  /** Some are refused, which must leave no trace either. */
  private static byte[] command(RandomNetwork random) {
    int id = random.pick(IDS);
    if (random.oneIn(4)) {
      List<Group.Bucket> buckets =
          List.of(
              Group.Bucket.of(
                  random.oneIn(2) ? new Action.ToGroup(random.pick(IDS)) : Action.output(id)));
      GroupMod.Command change = random.oneIn(3) ? GroupMod.Command.MODIFY : GroupMod.Command.ADD;
      return (random.oneIn(5)
              ? GroupMod.deleting(random.oneIn(2) ? Group.ALL : id)
              : new GroupMod(change, id, Group.Type.ALL, buckets))
          .encode(Version.OF_13, 0);
    }
    if (random.oneIn(6)) {
      return random.oneIn(4)
          ? Meter.deletion(Version.OF_13, random.oneIn(2) ? Meter.ALL : id)
          : Writer.message(Version.OF_13, Kind.METER_MOD, 0)
              .u16(random.oneIn(3) ? Meter.MODIFY : Meter.ADD)
              .u16(random.pick(IDS))
              .u32(id)
              .finish();
    }
    return ruleChange(random, id).encode(Version.OF_13, 0);
  }

  private static FlowMod ruleChange(RandomNetwork random, int id) {
    Instructions grouped = Instructions.applying(List.of(new Action.ToGroup(id)));
    if (random.oneIn(10)) {
      return FlowMod.delete(random.match());
    }
    if (random.oneIn(3)) {
      return FlowMod.of(
          random.oneIn(3) ? FlowMod.Command.MODIFY : FlowMod.Command.ADD,
          random.match(),
          id,
          random.oneIn(2) ? grouped : grouped.withMeter(random.pick(IDS)));
    }
    return random.rule().withCookie(id).withTimeouts(0, 1000 * id);
  }

  /** The commands of a whole record, less the ages. The order of groups and meters is free. */
  private static List<String> tables(Testbed bed, boolean rules) {
    return Streams.stream(new SwitchRecord(tenant(bed).record(bed.sw.id)))
        .map(SwitchRecord.Command.class::cast)
        .filter(it -> (Kind.of(it.message()) == Kind.FLOW_MOD) == rules)
        .sorted(Comparator.comparing(SwitchRecord.Command::module))
        .map(it -> it.module() + " " + Loxi.decode(it.message(), OFMessage.class))
        .toList();
  }

  @Property(tries = 40, seed = "8")
  void aWholeRecordAndTheChangesSinceMakeTheSameTables(@ForAll long seed) {
    RandomNetwork random = new RandomNetwork(seed);
    Testbed owner = engine();
    Testbed heir = engine();
    owner.sw.connect();
    List<TestModule> modules = List.of(owner.attach("a"), owner.attach("b"));

    for (int round = 0; round < 10; round++) {
      for (int i = 0; i < 10; i++) {
        random.pick(modules).tell(command(random));
      }
      boolean whole = round == 0 || random.oneIn(10);
      byte[] record =
          whole ? tenant(owner).record(owner.sw.id) : tenant(owner).changes(owner.sw.id);
      if (record.length > 0) {
        tenant(heir)
            .copy(
                owner.sw.id,
                random.oneIn(2) ? record : tenant(owner).compress(List.of(record)).get(0),
                whole);
      }
    }
    heir.sw.connect();

    assertThat(tables(heir, true)).isEqualTo(tables(owner, true));
    assertThat(tables(heir, false)).containsExactlyInAnyOrderElementsOf(tables(owner, false));
    assertThat(heir.counts()).doesNotContainKey("rule_not_stored");
  }
}
