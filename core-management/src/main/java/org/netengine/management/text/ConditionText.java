package org.netengine.management.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.spec.Condition;
import org.netengine.flow.match.Match;

/** A condition in words. */
public final class ConditionText {
  private ConditionText() {}

  public static String of(Condition condition) {
    List<String> parts = new ArrayList<>();
    condition.datapaths().ifPresent(ids -> parts.add("switch " + anyOf(ids.stream().sorted())));
    condition
        .events()
        .ifPresent(
            events -> parts.add("event " + anyOf(events.stream().sorted().map(Text::keyword))));
    if (parts.isEmpty() || !condition.matches().equals(List.of(Match.ALL))) {
      parts.add(anyOf(condition.matches().stream()));
    }
    return String.join(" and ", parts);
  }

  private static String anyOf(Stream<?> choices) {
    List<String> texts = choices.map(Object::toString).toList();
    return texts.size() == 1 ? texts.get(0) : "(" + String.join(" or ", texts) + ")";
  }
}
