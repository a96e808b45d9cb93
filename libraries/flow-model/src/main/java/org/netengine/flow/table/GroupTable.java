package org.netengine.flow.table;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.GroupMod;

/** The groups of one pipeline. They never form a loop, and never name a group that is missing. */
public final class GroupTable {
  static final int MAX_GROUPS = 65_536;

  private final Map<Integer, Group> groups = new LinkedHashMap<>();

  private long footprint;

  long footprint() {
    return footprint;
  }

  private static long footprint(List<Group.Bucket> buckets) {
    return Pipeline.RULE_BYTES
        + buckets.stream()
            .mapToLong(it -> Pipeline.ACTION_BYTES * (3L + it.actions().size()))
            .sum();
  }

  public @Nullable Group get(int id) {
    return groups.get(id);
  }

  public boolean isEmpty() {
    return groups.isEmpty();
  }

  /** Every group, each after those that it hands packets to or watches. */
  public List<Group> all() {
    Set<Group> ordered = new LinkedHashSet<>();
    Deque<Group> path = new ArrayDeque<>(groups.values());
    while (!path.isEmpty()) {
      Optional<Group> needed =
          named(path.getFirst().buckets()).filter(group -> !ordered.contains(group)).findFirst();
      needed.ifPresentOrElse(path::addFirst, () -> ordered.add(path.removeFirst()));
    }
    return List.copyOf(ordered);
  }

  private boolean isUsedByAnother(Group group) {
    return groups.values().stream().flatMap(user -> named(user.buckets())).anyMatch(group::equals);
  }

  private Stream<Group> named(List<Group.Bucket> buckets) {
    return buckets.stream()
        .flatMap(bucket -> Stream.concat(Stream.of(bucket.watchGroup()), targets(bucket.actions())))
        .map(groups::get)
        .filter(Objects::nonNull);
  }

  private static Stream<Integer> targets(List<Action> actions) {
    return actions.stream()
        .filter(Action.ToGroup.class::isInstance)
        .map(it -> ((Action.ToGroup) it).id());
  }

  /** Refuses actions that name a group that does not exist. */
  public void requireTargets(List<Action> actions) {
    for (Action action : actions) {
      if (action instanceof Action.ToGroup target && !groups.containsKey(target.id())) {
        throw ErrorCode.BAD_OUT_GROUP.because("there is no " + target);
      }
    }
  }

  Group define(GroupMod command, long now) {
    String name = new Action.ToGroup(command.id()).toString();
    Group group = groups.get(command.id());
    if (Integer.compareUnsigned(command.id(), 0xFFFFFF00) > 0
        || (command.type() == Group.Type.INDIRECT && command.buckets().size() != 1)) {
      throw ErrorCode.INVALID_GROUP.because(
          name + " has a reserved id or a wrong number of buckets");
    }
    command.buckets().forEach(bucket -> requireTargets(bucket.actions()));
    if (command.command() == GroupMod.Command.ADD && group != null) {
      throw ErrorCode.GROUP_EXISTS.because(name + " exists");
    }
    if (command.command() == GroupMod.Command.MODIFY && group == null) {
      throw ErrorCode.UNKNOWN_GROUP.because("there is no " + name);
    }
    if (reaches(command.buckets(), command.id())) {
      throw ErrorCode.GROUP_LOOP.because(name + " would lead back to itself");
    }
    if (group != null) {
      footprint += footprint(command.buckets()) - footprint(group.buckets());
      group.define(command, now);
      return group;
    }
    if (groups.size() >= MAX_GROUPS) {
      throw ErrorCode.OUT_OF_GROUPS.because("the limit is " + MAX_GROUPS + " groups");
    }
    group = new Group(command, now);
    groups.put(group.id(), group);
    footprint += footprint(group.buckets());
    return group;
  }

  private boolean reaches(List<Group.Bucket> start, int id) {
    Set<Group> seen = new HashSet<>();
    Deque<List<Group.Bucket>> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      List<Group.Bucket> buckets = open.remove();
      if (buckets.stream()
          .anyMatch(it -> it.watchGroup() == id || it.actions().contains(new Action.ToGroup(id)))) {
        return true;
      }
      named(buckets).filter(seen::add).forEach(group -> open.add(group.buckets()));
    }
    return false;
  }

  /**
   * Deletes one group or {@link Group#ALL}, and returns those that existed, in an order in which
   * they could be deleted one by one.
   */
  List<Group> delete(int id) {
    List<Group> deleted =
        id == Group.ALL ? Lists.reverse(all()) : Stream.ofNullable(groups.get(id)).toList();
    if (id != Group.ALL && !deleted.isEmpty() && isUsedByAnother(deleted.get(0))) {
      throw ErrorCode.CHAINED_GROUP.because("another group uses " + new Action.ToGroup(id));
    }
    for (Group group : deleted) {
      groups.remove(group.id());
      footprint -= footprint(group.buckets());
    }
    return deleted;
  }
}
