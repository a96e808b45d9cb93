package org.netengine.globalfib.paths.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.paths.Stop;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;

/** A packet's arrival at a switch, with all that follows from it: a path, or a tree. */
public record RouteHop(SwitchPort in, List<Exit> exits) {
  /** One copy that leaves the switch. */
  public sealed interface Exit {
    int port();
  }

  /** Over a link, under a label. */
  public record Onward(Link link, RouteHop next) implements Exit {
    @Override
    public int port() {
      return link.from().port();
    }
  }

  /** Through a middlebox. It is its hop's only exit. */
  public record Detour(Stop.Middlebox box, RouteHop next) implements Exit {
    @Override
    public int port() {
      return box.out().port();
    }
  }

  /** To one of the rule's outputs. */
  public record Delivery(int port) implements Exit {}

  private static Stream<RouteHop> after(Exit exit) {
    if (exit instanceof Onward onward) {
      return Stream.of(onward.next);
    }
    return exit instanceof Detour detour ? Stream.of(detour.next) : Stream.empty();
  }

  /** The exits of one kind, of this hop and all later ones. */
  public <T extends Exit> List<T> all(Class<T> kind) {
    List<T> found = new ArrayList<>();
    collect(kind, found);
    return found;
  }

  private <T extends Exit> void collect(Class<T> kind, List<T> found) {
    for (Exit exit : exits) {
      if (kind.isInstance(exit)) {
        found.add(kind.cast(exit));
      }
      after(exit).forEach(next -> next.collect(kind, found));
    }
  }

  /** How many hops at most come after this one. */
  public int height() {
    return exits.stream()
        .flatMap(RouteHop::after)
        .mapToInt(next -> next.height() + 1)
        .max()
        .orElse(0);
  }

  /** The hops that each packet passes just once, up to the first fork or middlebox. */
  public List<RouteHop> trunk() {
    List<RouteHop> trunk = new ArrayList<>(List.of(this));
    if (exits.size() == 1 && exits.get(0) instanceof Onward onward) {
      trunk.addAll(onward.next.trunk());
    }
    return trunk;
  }

  /** For each delivery, this hop's port and then every port that the packet leaves by. */
  public List<List<SwitchPort>> paths() {
    List<List<SwitchPort>> paths = new ArrayList<>();
    collectPaths(List.of(in), paths);
    return paths;
  }

  private void collectPaths(List<SwitchPort> before, List<List<SwitchPort>> paths) {
    for (Exit exit : exits) {
      List<SwitchPort> path = new ArrayList<>(before);
      path.add(new SwitchPort(in.datapath(), exit.port()));
      if (exit instanceof Delivery) {
        paths.add(List.copyOf(path));
      }
      after(exit).forEach(next -> next.collectPaths(path, paths));
    }
  }
}
