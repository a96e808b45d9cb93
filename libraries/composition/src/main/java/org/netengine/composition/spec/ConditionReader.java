package org.netengine.composition.spec;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.Event;
import org.netengine.flow.match.Match;
import org.netengine.xml.Problems;
import org.netengine.xml.Values;

/** Reads a {@code CallCondition} or a {@code BranchCondition}. */
final class ConditionReader {
  private static final Map<String, Event> EVENTS =
      Map.of(
          "packetIn", Event.PACKET_IN,
          "flowMod", Event.FLOW_MOD,
          "connectionUp", Event.CONNECTION_UP,
          "connectionDown", Event.CONNECTION_DOWN,
          "portStatus", Event.PORT_STATUS,
          "flowRemoved", Event.FLOW_REMOVED,
          "barrierIn", Event.BARRIER_IN,
          "errorIn", Event.ERROR_IN);

  private final Problems problems;

  ConditionReader(Problems problems) {
    this.problems = problems;
  }

  Condition read(SpecificationTags.@Nullable Test tag) {
    if (tag == null) {
      return Condition.ALWAYS;
    }
    return new Condition(
        problems.parse(tag, "datapaths", tag.datapaths, SpecificationValues::datapaths),
        problems.parse(
            tag,
            "events",
            tag.events,
            text -> SpecificationValues.list(text, ConditionReader::event)),
        matches(tag));
  }

  private static Event event(String text) {
    return Values.keyword(text, EVENTS);
  }

  private List<Match> matches(SpecificationTags.Test tag) {
    Map<String, List<Match>> tests = new LinkedHashMap<>();
    for (HeaderAttribute attribute : HeaderAttribute.ALL) {
      problems
          .parse(tag, attribute.name(), attribute.value().apply(tag), attribute::parse)
          .filter(matches -> fitsWith(tests, tag, attribute.name(), matches))
          .ifPresent(matches -> tests.put(attribute.name(), matches));
    }
    return tests.values().stream().reduce(List.of(Match.ALL), ConditionReader::both);
  }

  private boolean fitsWith(
      Map<String, List<Match>> earlier,
      SpecificationTags.Test tag,
      String attribute,
      List<Match> matches) {
    for (Map.Entry<String, List<Match>> other : earlier.entrySet()) {
      if (both(other.getValue(), matches).isEmpty()) {
        problems.add(
            tag,
            attribute,
            "no packet has both this and that "
                + other.getKey()
                + ", so the condition can never hold");
        return false;
      }
    }
    return true;
  }

  /** The packets that are in both unions. */
  private static List<Match> both(List<Match> these, List<Match> those) {
    List<Match> common = new ArrayList<>();
    for (Match one : these) {
      for (Match other : those) {
        if (one.overlaps(other)) {
          common.add(new Match(one.value().or(other.value()), one.mask().or(other.mask())));
        }
      }
    }
    return common;
  }
}
