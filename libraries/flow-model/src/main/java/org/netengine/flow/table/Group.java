package org.netengine.flow.table;

import java.util.List;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.GroupMod;

/** One entry of a group table. */
public final class Group extends Counted {
  /** No group in particular: a wildcard in a filter, and a bucket that watches none. */
  public static final int ANY = 0xFFFFFFFF;

  /** Every group, in a deletion or a request. */
  public static final int ALL = 0xFFFFFFFC;

  /** In the order of their numbers on the wire. */
  public enum Type {
    ALL,
    SELECT,
    INDIRECT,
    FAST_FAILOVER
  }

  /** One choice of a group. Its actions run as an action set. */
  public record Bucket(int weight, int watchPort, int watchGroup, List<Action> actions) {
    public Bucket {
      actions = List.copyOf(actions);
    }

    public static Bucket of(Action... actions) {
      return new Bucket(0, Port.ANY, ANY, List.of(actions));
    }

    /** Whether its liveness depends on a port or a group. */
    public boolean watches() {
      return watchPort != Port.ANY || watchGroup != ANY;
    }
  }

  private final int id;
  private final long createdAt;
  private Type type;
  private List<Bucket> buckets;
  private List<Counted> bucketCounts;

  Group(GroupMod command, long now) {
    super(now);
    id = command.id();
    createdAt = now;
    define(command, now);
  }

  void define(GroupMod command, long now) {
    type = command.type();
    buckets = command.buckets();
    bucketCounts = buckets.stream().map(unused -> new Counted(now)).toList();
  }

  public int id() {
    return id;
  }

  public Type type() {
    return type;
  }

  public List<Bucket> buckets() {
    return buckets;
  }

  /** The counters of the buckets, in their order. */
  public List<Counted> bucketCounts() {
    return bucketCounts;
  }

  public long createdAt() {
    return createdAt;
  }
}
