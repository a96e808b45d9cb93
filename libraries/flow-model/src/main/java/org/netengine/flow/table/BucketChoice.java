package org.netengine.flow.table;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;

/** Picks the buckets of a group that get a packet. */
final class BucketChoice {
  private static final List<Field> HASHED =
      List.of(
          Field.ETH_SRC,
          Field.ETH_DST,
          Field.IPV4_SRC,
          Field.IPV4_DST,
          Field.IPV6_SRC,
          Field.IPV6_DST,
          Field.TCP_SRC,
          Field.TCP_DST,
          Field.UDP_SRC,
          Field.UDP_DST);

  private final GroupTable groups;
  private final Surroundings surroundings;
  private final Map<Integer, Boolean> liveGroups = new HashMap<>();

  BucketChoice(GroupTable groups, Surroundings surroundings) {
    this.groups = groups;
    this.surroundings = surroundings;
  }

  /** The indexes of the chosen buckets. */
  int[] choose(Group group, HeaderView packet) {
    List<Group.Bucket> buckets = group.buckets();
    IntStream all = IntStream.range(0, buckets.size());
    return switch (group.type()) {
      case ALL, INDIRECT -> all.toArray();
      case FAST_FAILOVER -> all.filter(i -> isLive(buckets.get(i))).limit(1).toArray();
      case SELECT ->
          select(buckets, all.filter(i -> isUsable(group, buckets.get(i))).toArray(), packet);
    };
  }

  /** One bucket for each flow, in proportion to the weights. */
  private static int[] select(List<Group.Bucket> buckets, int[] live, HeaderView packet) {
    if (live.length <= 1) {
      return live;
    }
    int total = Arrays.stream(live).map(i -> buckets.get(i).weight()).sum();
    int point = Math.floorMod(hash(packet), total);
    int chosen = -1;
    while (point >= 0) {
      chosen++;
      point -= buckets.get(live[chosen]).weight();
    }
    return new int[] {live[chosen]};
  }

  private static int hash(HeaderView packet) {
    Bits.Builder flow = new Bits.Builder();
    HASHED.stream()
        .filter(packet::has)
        .forEach(it -> flow.set(it, packet.getUpper(it), packet.get(it)));
    return flow.build().hashCode();
  }

  /** A select group never uses a bucket of weight 0. */
  private boolean isUsable(Group group, Group.Bucket bucket) {
    return (group.type() != Group.Type.SELECT || bucket.weight() > 0) && isLive(bucket);
  }

  /** Either of the two things that a bucket watches keeps it live (OpenFlow 1.3, section 6.5). */
  private boolean isLive(Group.Bucket bucket) {
    int port = bucket.watchPort();
    return !bucket.watches()
        || port == Port.CONTROLLER
        || (port != Port.ANY && surroundings.isLive(port))
        || (bucket.watchGroup() != Group.ANY && isLive(bucket.watchGroup()));
  }

  private boolean isLive(int groupId) {
    Boolean live = liveGroups.get(groupId);
    if (live == null) {
      surroundings.consulted(groups, groupId);
      Group group = groups.get(groupId);
      live = group != null && group.buckets().stream().anyMatch(it -> isUsable(group, it));
      liveGroups.put(groupId, live);
    }
    return live;
  }
}
