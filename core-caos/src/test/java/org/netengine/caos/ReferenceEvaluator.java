package org.netengine.caos;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.Event;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Specification;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.netip.DatapathId;

/**
 * The composition's meaning, written to be obviously right: it scans lists of rules, rewrites real
 * frames, and caches nothing.
 */
final class ReferenceEvaluator {
  /** A copy's changes: for each field or tag, the edits that make them. */
  record Out(int port, Map<String, List<Edit>> changes) {}

  enum Kind {
    ABSTAIN,
    DROP,
    VETO,
    FORWARD
  }

  record Result(Kind kind, List<Out> outs, boolean ruled) {
    static Result of(Kind kind) {
      return new Result(kind, List.of(), false);
    }

    static Result forward(List<Out> outs, boolean ruled) {
      boolean anyPort = outs.stream().anyMatch(out -> out.port != Port.ANY);
      return new Result(
          Kind.FORWARD,
          outs.stream()
              .filter(out -> !anyPort || out.port != Port.ANY)
              .sorted(Comparator.comparingInt(Out::port))
              .toList(),
          ruled);
    }

    List<Integer> ports() {
      return outs.stream().map(Out::port).filter(port -> port != Port.ANY).toList();
    }
  }

  /**
   * A module that had to be asked, what it was shown, whether its silence binds only that flow, and
   * its answer.
   */
  record Asked(String module, Bits headers, boolean perFlow, ModelModule.Answer answer) {}

  /** A type that no rule matches. */
  private static final int OPAQUE = 0x88B5;

  final List<Asked> asked = new ArrayList<>();
  private final Specification specification;
  private final Map<String, ModelModule> modules;
  private final Set<Integer> downPorts;

  ReferenceEvaluator(
      Specification specification, Map<String, ModelModule> modules, Set<Integer> downPorts) {
    this.specification = specification;
    this.modules = modules;
    this.downPorts = downPorts;
  }

  /** The frames that leave a switch with four ports, each as its port and its bytes. */
  List<String> frames(Packet packet) {
    List<String> frames = new ArrayList<>();
    for (Out out : evaluate(specification.composition(), packet, false).outs) {
      for (int port = 1; port <= 4; port++) {
        if (port != packet.inPort()
            && !downPorts.contains(port)
            && (out.port == port || out.port == Port.FLOOD)) {
          frames.add(describe(port, apply(out.changes, packet)));
        }
      }
    }
    return frames;
  }

  static String describe(int port, Packet packet) {
    return port + " " + HexFormat.of().formatHex(packet.bytes());
  }

  private Result evaluate(Node node, Packet packet, boolean ruled) {
    if (node instanceof Node.Call call) {
      return call(call, packet, ruled);
    } else if (node instanceof Node.Branch branch) {
      return evaluate(
          holds(branch.condition(), packet, ruled) ? branch.then() : branch.otherwise(),
          packet,
          ruled);
    } else if (node instanceof Node.Sequence sequence) {
      return sequence(sequence.steps(), packet, ruled, Result.of(Kind.ABSTAIN));
    }
    Node.Parallel parallel = (Node.Parallel) node;
    List<Result> results =
        parallel.arms().stream()
            .sorted(Comparator.comparingInt(arm -> -arm.priority()))
            .map(arm -> evaluate(arm.node(), packet, ruled))
            .filter(result -> result.kind != Kind.ABSTAIN)
            .toList();
    return results.size() > 1
        ? combine(parallel.policy(), results)
        : results.stream().findAny().orElse(Result.of(Kind.ABSTAIN));
  }

  private static boolean holds(Condition condition, Packet packet, boolean ruled) {
    Set<Event> events = condition.events().orElse(Set.of(Event.PACKET_IN));
    return condition.allows(new DatapathId(1))
        && (events.contains(Event.PACKET_IN) || (ruled && events.contains(Event.FLOW_MOD)))
        && condition.matches().stream().anyMatch(match -> match.matches(packet.headers()));
  }

  private Result call(Node.Call call, Packet packet, boolean ruled) {
    ModuleSpec module =
        specification.modules().stream()
            .filter(it -> it.name().equals(call.module()))
            .findAny()
            .orElseThrow();
    Result drop = Result.of(call.veto() ? Kind.VETO : Kind.DROP);
    if (!holds(module.condition(), packet, ruled) || !holds(call.condition(), packet, ruled)) {
      return Result.of(Kind.ABSTAIN);
    }
    ModelModule model = modules.get(module.name());
    Packet seen = withoutSecondTag(packet);
    List<Out> outs = tables(model, seen, packet.isFragment());
    if (packet.isFragment() && List.of().equals(tables(model, seen, false))) {
      return drop;
    }
    if (outs != null) {
      return outs.isEmpty() ? drop : Result.forward(outs, true);
    }
    if (module.proactive()) {
      return Result.of(Kind.ABSTAIN);
    }
    EmptyResult empty = call.emptyResult().orElse(module.emptyResult());
    ModelModule.Answer answer = model.answerTo(packet.headers());
    asked.add(new Asked(module.name(), packet.headers(), empty != EmptyResult.IGNORE, answer));
    return switch (answer) {
      case SILENCE -> empty == EmptyResult.DROP ? drop : Result.of(Kind.ABSTAIN);
      case FORWARD, RULE ->
          Result.forward(List.of(new Out(model.portFor(packet.headers()), Map.of())), false);
      case DROP -> drop;
      case EXCEPTION -> Result.of(Kind.VETO);
    };
  }

  /** A switch takes a second tag for the packet's type, and still does when the first is gone. */
  private static Packet withoutSecondTag(Packet packet) {
    return packet.hasStackedTags()
        ? new Packet(
            ByteBuffer.wrap(packet.bytes().clone()).putChar(16, (char) OPAQUE).array(),
            packet.inPort())
        : packet;
  }

  /** The copies that a module's tables make: none for a drop, and null for a miss in the first. */
  private List<Out> tables(ModelModule module, Packet packet, boolean hidingPorts) {
    FlowMod rule = lookUp(module, 0, packet, 0, hidingPorts);
    if (rule == null) {
      return null;
    }
    List<Out> outs = new ArrayList<>();
    Map<String, List<Edit>> changes = Map.of();
    boolean grouped = false;
    while (rule != null) {
      Instructions instructions = rule.instructions();
      if (instructions.meter() != 0) {
        changes = then(changes, new Edit.Meter(10 * module.number + instructions.meter()));
      }
      for (Action action : instructions.apply()) {
        if (action instanceof Action.Output output) {
          outs.add(new Out(output.port(), changes));
        } else if (action instanceof Action.ToGroup group) {
          grouped = true;
          outs.addAll(group(module, group.id(), changes));
        } else if (applies((Edit) action, apply(changes, packet))) {
          changes = then(changes, (Edit) action);
        }
      }
      if (instructions.nextTable() == 0) {
        boolean rewrites =
            !grouped
                && instructions.actions().anyMatch(Edit.class::isInstance)
                && !Set.of("meter").containsAll(changes.keySet());
        return outs.isEmpty() && rewrites ? List.of(new Out(Port.ANY, changes)) : outs;
      }
      rule =
          lookUp(
              module,
              instructions.nextTable(),
              apply(changes, packet),
              instructions.metadata(),
              hidingPorts);
    }
    return outs;
  }

  private List<Out> group(ModelModule module, int id, Map<String, List<Edit>> changes) {
    List<Out> outs = new ArrayList<>();
    for (Group.Bucket bucket : bucketsInUse(module, id)) {
      List<Action> actions = bucket.actions();
      outs.add(
          new Out(
              ((Action.Output) actions.get(actions.size() - 1)).port(),
              actions.get(0) instanceof Edit edit ? then(changes, edit) : changes));
    }
    return outs;
  }

  private List<Group.Bucket> bucketsInUse(ModelModule module, int id) {
    GroupMod group = module.groups.get(id);
    if (group == null || group.type() == Group.Type.ALL) {
      return group == null ? List.of() : group.buckets();
    }
    return group.buckets().stream()
        .filter(
            it ->
                !downPorts.contains(it.watchPort())
                    || !bucketsInUse(module, it.watchGroup()).isEmpty())
        .limit(1)
        .toList();
  }

  /** The headers that a flow table sees. */
  static Bits matched(Packet packet, boolean hidingPorts) {
    return hidingPorts
        ? packet.headers().without(Bits.maskOf(Field.TCP_SRC, Field.TCP_DST))
        : packet.headers();
  }

  private static FlowMod lookUp(
      ModelModule module, int table, Packet packet, long metadata, boolean hidingPorts) {
    Bits.Builder headers = matched(packet, hidingPorts).toBuilder().set(Field.METADATA, metadata);
    FlowMod best = null;
    for (FlowMod rule : module.rules()) {
      if (rule.table() == table
          && rule.match().matches(headers.build())
          && (best == null || rule.priority() > best.priority())) {
        best = rule;
      }
    }
    return best;
  }

  private static boolean applies(Edit edit, Packet packet) {
    boolean tagged = packet.get(Field.VLAN_VID) != 0;
    if (edit instanceof Edit.SetField set) {
      return set.field() == Field.VLAN_VID ? tagged : packet.has(set.field());
    }
    return edit instanceof Edit.PopVlan
        ? tagged
        : !(edit instanceof Edit.DecrementTtl) || packet.has(Field.IP_PROTO);
  }

  private static Map<String, List<Edit>> then(Map<String, List<Edit>> changes, Edit edit) {
    String what =
        edit instanceof Edit.Meter
            ? "meter"
            : edit instanceof Edit.DecrementTtl
                ? "ttl"
                : edit instanceof Edit.SetField set && set.field() != Field.VLAN_VID
                    ? set.field().name()
                    : "tag";
    List<Edit> edits = new ArrayList<>(changes.getOrDefault(what, List.of()));
    if (!(edit instanceof Edit.Push)
        && !edits.isEmpty()
        && (edits.get(edits.size() - 1) instanceof Edit.SetField || edit instanceof Edit.Meter)) {
      edits.remove(edits.size() - 1);
    }
    if (edit instanceof Edit.PopVlan
        && !edits.isEmpty()
        && edits.get(edits.size() - 1) instanceof Edit.Push) {
      edits.remove(edits.size() - 1);
    } else {
      edits.add(edit);
    }
    Map<String, List<Edit>> result = new TreeMap<>(changes);
    result.put(what, edits);
    result.values().removeIf(List::isEmpty);
    return result;
  }

  private static Packet apply(Map<String, List<Edit>> changes, Packet packet) {
    return packet.rewritten(new Rewrite(changes.values().stream().flatMap(List::stream).toList()));
  }

  private Result sequence(List<Node> steps, Packet packet, boolean ruled, Result soFar) {
    if (steps.isEmpty() || soFar.kind == Kind.DROP || soFar.kind == Kind.VETO) {
      return soFar;
    }
    List<Node> rest = steps.subList(1, steps.size());
    if (soFar.kind == Kind.ABSTAIN) {
      return sequence(rest, packet, ruled, evaluate(steps.get(0), packet, ruled));
    }
    List<Result> ends = new ArrayList<>();
    for (Map<String, List<Edit>> changes :
        soFar.outs.stream().map(Out::changes).distinct().toList()) {
      Result part =
          Result.forward(
              soFar.outs.stream().filter(out -> out.changes.equals(changes)).toList(), soFar.ruled);
      Result next = evaluate(steps.get(0), apply(changes, packet), ruled || soFar.ruled);
      ends.add(
          sequence(
              rest,
              packet,
              ruled,
              next.kind == Kind.ABSTAIN
                  ? part
                  : next.kind == Kind.FORWARD ? follow(part, next) : next));
    }
    return union(ends);
  }

  private static Result follow(Result earlier, Result later) {
    List<Out> outs = new ArrayList<>();
    for (Out before : later.ports().isEmpty() ? earlier.outs : earlier.outs.subList(0, 1)) {
      for (Out out : later.outs) {
        Map<String, List<Edit>> changes = before.changes;
        for (Edit edit : out.changes.values().stream().flatMap(List::stream).toList()) {
          changes = then(changes, edit);
        }
        outs.add(new Out(out.port == Port.ANY ? before.port : out.port, changes));
      }
    }
    return Result.forward(outs, earlier.ruled || later.ruled);
  }

  private static Result union(List<Result> results) {
    List<Out> outs = results.stream().flatMap(result -> result.outs.stream()).toList();
    if (outs.isEmpty()) {
      return Result.of(
          results.stream().anyMatch(result -> result.kind == Kind.VETO) ? Kind.VETO : Kind.DROP);
    }
    return Result.forward(outs, results.stream().anyMatch(Result::ruled));
  }

  private static Result combine(Policy policy, List<Result> results) {
    if (results.stream().anyMatch(result -> result.kind == Kind.VETO)) {
      return Result.of(Kind.VETO);
    }
    if (policy == Policy.IGNORE) {
      Result all = union(results);
      Predicate<Out> flooded =
          out -> out.port > 0 && all.outs.contains(new Out(Port.FLOOD, out.changes));
      return all.outs.isEmpty()
          ? all
          : Result.forward(
              all.outs.stream().distinct().filter(flooded.negate()).toList(), all.ruled);
    }
    boolean named =
        results.stream().anyMatch(it -> !it.ports().isEmpty() && !it.ports().contains(Port.FLOOD));
    List<Result> verdicts =
        policy == Policy.AUTO && named
            ? results.stream().map(ReferenceEvaluator::withoutFlood).toList()
            : results;
    List<Result> taken = new ArrayList<>();
    for (Result result : verdicts) {
      if ((policy == Policy.PRIORITY ? taken : verdicts)
          .stream().noneMatch(other -> other != result && conflict(result, other))) {
        taken.add(result);
      }
    }
    if (taken.isEmpty() || (policy == Policy.AUTO && taken.size() < verdicts.size())) {
      return Result.of(Kind.DROP);
    }
    return taken.stream()
        .sorted(Comparator.comparing(it -> it.ports().isEmpty()))
        .reduce(ReferenceEvaluator::merge)
        .orElseThrow();
  }

  private static Result withoutFlood(Result result) {
    return result.kind != Kind.FORWARD
        ? result
        : Result.forward(
            result.outs.stream()
                .map(out -> out.port == Port.FLOOD ? new Out(Port.ANY, out.changes) : out)
                .toList(),
            result.ruled);
  }

  private static List<List<Out>> pairs(Result a, Result b) {
    List<List<Out>> pairs = new ArrayList<>();
    for (int i = 0; i < a.outs.size(); i++) {
      for (int j = 0; j < b.outs.size(); j++) {
        if (i == j || a.ports().isEmpty() || b.ports().isEmpty()) {
          pairs.add(List.of(a.outs.get(i), b.outs.get(j)));
        }
      }
    }
    return pairs;
  }

  private static boolean conflict(Result a, Result b) {
    if (a.kind != b.kind
        || (!a.ports().isEmpty() && !b.ports().isEmpty() && !a.ports().equals(b.ports()))) {
      return true;
    }
    return pairs(a, b).stream()
        .anyMatch(
            pair ->
                pair.get(0).changes.entrySet().stream()
                    .anyMatch(
                        it ->
                            !pair.get(1)
                                .changes
                                .getOrDefault(it.getKey(), it.getValue())
                                .equals(it.getValue())));
  }

  private static Result merge(Result a, Result b) {
    List<Out> outs = new ArrayList<>();
    for (List<Out> pair : pairs(a, b)) {
      Map<String, List<Edit>> changes = new TreeMap<>(pair.get(0).changes);
      changes.putAll(pair.get(1).changes);
      outs.add(
          new Out(pair.get(0).port == Port.ANY ? pair.get(1).port : pair.get(0).port, changes));
    }
    return a.kind == Kind.DROP ? a : Result.forward(outs, a.ruled || b.ruled);
  }
}
