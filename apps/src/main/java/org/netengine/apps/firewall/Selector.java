package org.netengine.apps.firewall;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;

/** The packets that a rule is about: {@code [PROTOCOL] [from ENDPOINT] [to ENDPOINT]}. */
record Selector(Traffic traffic, Endpoint from, Endpoint to) {
  static Selector parse(RuleTokens words) {
    Selector selector =
        new Selector(
            Traffic.parse(words), Endpoint.parse(words, true), Endpoint.parse(words, false));
    words.expectEnd("[PROTOCOL] [from ...] [to ...], as in 'deny tcp from 10.0.0.0/8 to port 22'");
    return selector;
  }

  /** One match for each IP version and pair of ports. */
  Stream<Match> matches() {
    long pairs = (long) Math.max(1, from.ports().size()) * Math.max(1, to.ports().size());
    if (pairs > RuleFile.MAX_RULES) {
      throw new IllegalArgumentException(
          "its ports make " + pairs + " rules, and the limit is " + RuleFile.MAX_RULES);
    }
    return protocols()
        .flatMap(match -> from.narrow(match, traffic))
        .flatMap(match -> to.narrow(match, traffic));
  }

  private Stream<Match> protocols() {
    if (traffic == Traffic.ANY && !from.hasIpAddress() && !to.hasIpAddress()) {
      return Stream.of(Match.ALL);
    }
    List<Integer> types =
        traffic.etherTypes().stream().filter(from::fits).filter(to::fits).toList();
    if (types.isEmpty()) {
      throw new IllegalArgumentException(
          "no "
              + (traffic == Traffic.ANY ? "" : traffic + " ")
              + "packet goes from "
              + from.address()
              + " to "
              + to.address());
    }
    return types.stream().map(this::protocol);
  }

  private Match protocol(int etherType) {
    Match.Builder match = Match.builder().exact(Field.ETH_TYPE, etherType);
    traffic.ipProtocol(etherType).ifPresent(number -> match.exact(Field.IP_PROTO, number));
    return match.build();
  }
}
