package org.netengine.caos.command;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.netengine.caos.targets.direct.DirectTarget;
import org.netengine.caos.vswitch.Meter;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Multipart;
import org.netengine.flow.openflow.Translator;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/**
 * Answers multipart requests, so that a module sees its own rules, groups and meters and no others.
 */
final class Statistics {
  private static final int TABLE_NAME_LENGTH = 32;
  private static final int ALL_WILDCARDS_10 = (1 << 22) - 1;

  private final Caller caller;
  private final byte[] request;
  private final Version version;
  private final Pipeline pipeline;

  private Statistics(Caller caller, byte[] request) {
    this.caller = caller;
    this.request = request;
    version = Header.version(request);
    pipeline = caller.first().pipeline();
  }

  static void answer(Caller caller, byte[] request) {
    DirectTarget direct = caller.direct();
    if (direct != null) {
      direct.noteRequest(request);
      caller.forward(request);
    } else {
      new Statistics(caller, request).answer();
    }
  }

  private void answer() {
    int type = Multipart.type(request);
    if (version == Version.OF_10 && type > Multipart.QUEUE) {
      throw ErrorCode.BAD_MULTIPART.because("statistics of type " + type + " cannot be composed");
    }
    switch (type) {
      case Multipart.FLOW -> withSelected(this::rules);
      case Multipart.AGGREGATE -> withSelected(Statistics::aggregate);
      case Multipart.TABLE -> withFreshCounters(this::tables);
      case Multipart.GROUP -> withFreshCounters(this::groups);
      case Multipart.GROUP_DESCRIPTION ->
          reply(
              pipeline.groups().all().stream()
                  .map(it -> GroupMod.of(GroupMod.Command.ADD, it).description())
                  .toList());
      case Multipart.METER ->
          MeterStatistics.gather(requestedMeters(), caller.channel(), this::reply);
      case Multipart.METER_CONFIG ->
          reply(requestedMeters().stream().map(MeterStatistics::configuration).toList());
      case Multipart.PORT_DESCRIPTION -> {
        if (caller.channel().version() == Version.OF_10) {
          reply(Translator.ports(caller.datapath().ports().all(), Version.OF_10, version));
        } else {
          caller.forward(request);
        }
      }
      case Multipart.TABLE_FEATURES -> {
        if (Multipart.body(request).hasMore()) {
          throw ErrorCode.NOT_PERMITTED.because(
              "the switch's tables are shared, and cannot be configured");
        }
        caller.forward(request);
      }
      default -> {
        if (type > Multipart.QUEUE_DESCRIPTION) {
          throw ErrorCode.BAD_MULTIPART.because(
              "statistics of type " + type + " cannot be composed");
        }
        caller.forward(request);
      }
    }
  }

  private void withFreshCounters(Supplier<List<byte[]>> entries) {
    caller
        .datapath()
        .target()
        .readCounters(() -> caller.attempt(request, () -> reply(entries.get())));
  }

  private void reply(List<byte[]> entries) {
    Multipart.replies(request, entries).forEach(caller::reply);
  }

  /** The rules are those of now, whatever the module changes while the switch is being read. */
  private void withSelected(Function<List<Rule>, List<byte[]>> entries) {
    RuleFilter filter = FlowStats.filterOf(request);
    List<Rule> rules =
        caller.tables().stream()
            .flatMap(tables -> tables.pipeline().select(filter).stream())
            .toList();
    withFreshCounters(() -> entries.apply(rules));
  }

  private List<byte[]> rules(List<Rule> rules) {
    long now = caller.channel().now();
    return rules.stream().map(rule -> FlowStats.encode(version, rule, now)).toList();
  }

  private static List<byte[]> aggregate(List<Rule> rules) {
    Writer out = new Writer();
    out.u64(rules.stream().mapToLong(Rule::packets).sum())
        .u64(rules.stream().mapToLong(Rule::bytes).sum());
    return List.of(out.u32(rules.size()).pad(4).toBytes());
  }

  private List<byte[]> tables() {
    return IntStream.range(0, Math.max(1, pipeline.tableCount())).mapToObj(this::table).toList();
  }

  private byte[] table(int id) {
    FlowTable table = pipeline.table(id);
    Writer out = new Writer().u8(id).pad(3);
    if (version == Version.OF_10) {
      out.pad(TABLE_NAME_LENGTH).u32(ALL_WILDCARDS_10).u32(pipeline.maxRules());
    }
    long found = table.counter(true).packets();
    return out.u32(table.size()).u64(found + table.counter(false).packets()).u64(found).toBytes();
  }

  private List<byte[]> groups() {
    int wanted = Multipart.body(request).u32();
    Map<Integer, Long> uses =
        pipeline.select(RuleFilter.EVERYTHING).stream()
            .flatMap(
                rule ->
                    rule.instructions()
                        .actions()
                        .filter(Action.ToGroup.class::isInstance)
                        .distinct())
            .collect(
                Collectors.groupingBy(
                    action -> ((Action.ToGroup) action).id(), Collectors.counting()));
    return pipeline.groups().all().stream()
        .filter(group -> wanted == Group.ALL || wanted == group.id())
        .map(group -> group(group, uses.getOrDefault(group.id(), 0L)))
        .toList();
  }

  private byte[] group(Group group, long rulesUsing) {
    Writer out = new Writer().pad(4).u32(group.id()).u32(rulesUsing).pad(4);
    FlowStats.writeAge(
        caller.channel().now() - group.createdAt(), out.u64(group.packets()).u64(group.bytes()));
    group.bucketCounts().forEach(bucket -> out.u64(bucket.packets()).u64(bucket.bytes()));
    return out.setLength(0, 0).toBytes();
  }

  private List<Meter> requestedMeters() {
    return caller.first().meters().select(Multipart.body(request).u32());
  }
}
