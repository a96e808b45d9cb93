package org.netengine.apps.firewall;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.apps.api.App;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;

/**
 * Drops what its rules deny, and abstains on the rest, so that another module forwards it.
 *
 * <p>No flow rule can say "abstain", so its table holds only drops, and allowed packets miss. A
 * denial that no earlier rule overrides is installed at once. The others are installed piece by
 * piece, as their packets show up.
 */
public final class Firewall implements App {
  private static final int ASK_PRIORITY = 1;
  private static final int DROP_PRIORITY = 2;
  private static final int IDLE_SECONDS = 60;

  /** Denied packets, unless they are in one of the earlier allowances that overlap them. */
  private record Denial(Match match, List<Match> exceptions) {
    boolean covers(Packet packet) {
      return match.matches(packet.headers())
          && exceptions.stream().noneMatch(allowed -> allowed.matches(packet.headers()));
    }

    Stream<Match> matches() {
      return Stream.concat(Stream.of(match), exceptions.stream());
    }

    /** The header bits that {@link #covers} depends on. */
    Bits mask() {
      return matches().map(Match::mask).reduce(Bits.NONE, Bits::or);
    }
  }

  private final List<Denial> denials = new ArrayList<>();

  Firewall(List<FirewallRule> rules) {
    List<Match> allowed = new ArrayList<>();
    for (FirewallRule rule : rules) {
      if (rule.allows()) {
        allowed.add(rule.match());
      } else if (allowed.stream().noneMatch(earlier -> earlier.contains(rule.match()))) {
        denials.add(
            new Denial(rule.match(), allowed.stream().filter(rule.match()::overlaps).toList()));
      }
    }
  }

  /**
   * Reads a rule file.
   *
   * @throws IOException naming the file, the line and the cause
   */
  public static Firewall load(Path file) throws IOException {
    return new Firewall(RuleFile.read(file));
  }

  @Override
  public void switchUp(Switch sw) {
    sw.send(FlowMod.delete(Match.ALL));
    for (Denial denial : denials) {
      if (denial.exceptions().isEmpty() && isExpressible(denial.match(), sw.version())) {
        sw.send(FlowMod.add(denial.match(), DROP_PRIORITY, List.of()));
      }
    }
    // Where the switch cannot tell allowed packets from denied ones, each has to come here.
    denials.stream()
        .flatMap(Denial::matches)
        .distinct()
        .filter(match -> !isExpressible(match, sw.version()))
        .map(match -> widened(match, sw.version()))
        .distinct()
        .forEach(
            match ->
                sw.send(FlowMod.add(match, ASK_PRIORITY, List.of(Action.output(Port.CONTROLLER)))));
  }

  @Override
  public void packetIn(Switch sw, PacketIn event) {
    denials.stream()
        .filter(denial -> denial.covers(event.packet()))
        .findFirst()
        .ifPresent(denial -> drop(sw, event, denial));
  }

  private static void drop(Switch sw, PacketIn event, Denial denial) {
    Match alike = MatchCodec.around(event.packet().headers(), denial.mask(), sw.version());
    if (alike != null) {
      sw.send(FlowMod.add(alike, DROP_PRIORITY, List.of()).withTimeouts(IDLE_SECONDS, 0));
    }
    sw.send(PacketOut.of(event, List.of()));
  }

  private static boolean isExpressible(Match match, Version version) {
    return match.equals(MatchCodec.around(match.value(), match.mask(), version));
  }

  /** The match without the fields that the version cannot express. */
  private static Match widened(Match match, Version version) {
    Match widened = Match.ALL;
    for (Field field : match.fields()) {
      Match narrower =
          new Match(match.value(), widened.mask().or(match.mask().and(Bits.maskOf(field))));
      if (isExpressible(narrower, version)) {
        widened = narrower;
      }
    }
    return widened;
  }
}
