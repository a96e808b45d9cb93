package org.netengine.launcher;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.netengine.labels.Assignment;
import org.netengine.labels.PathSet;
import org.netengine.labels.Wildcard;

/**
 * Prints an assignment of labels.
 *
 * @param names those of the switches, by number
 */
record LabelReport(Assignment assignment, List<String> names, int bits) {
  void writeJson(PrintWriter out) throws IOException {
    PathSet paths = assignment.paths();
    JsonFactory factory =
        JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      json.writeStartObject();
      json.writeArrayFieldStart("paths");
      for (int path = 0; path < paths.size(); path++) {
        json.writeStartObject();
        json.writeArrayFieldStart("switches");
        for (int at : paths.switchesOf(path)) {
          json.writeString(names.get(at));
        }
        json.writeEndArray();
        json.writeNumberField("label", Integer.toUnsignedLong(assignment.labels()[path]));
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeArrayFieldStart("rules");
      for (int link : linksInOrder()) {
        for (Wildcard rule : assignment.rules().get(link)) {
          json.writeStartObject();
          json.writeStringField("switch", names.get(paths.from(link)));
          json.writeStringField("next", names.get(paths.to(link)));
          json.writeNumberField("value", Integer.toUnsignedLong(rule.value()));
          json.writeNumberField("mask", Integer.toUnsignedLong(rule.mask()));
          json.writeEndObject();
        }
      }
      json.writeEndArray();
      json.writeEndObject();
    }
    out.println();
  }

  void writeText(PrintWriter out) {
    PathSet paths = assignment.paths();
    out.printf("%-" + Math.max(5, bits) + "s  PATH%n", "LABEL");
    for (int path = 0; path < paths.size(); path++) {
      out.println(row(new Wildcard(assignment.labels()[path], -1), paths.switchesOf(path)));
    }
    out.printf("%n%-" + Math.max(5, bits) + "s  LINK%n", "RULE");
    for (int link : linksInOrder()) {
      assignment
          .rules()
          .get(link)
          .forEach(rule -> out.println(row(rule, paths.from(link), paths.to(link))));
    }
    out.printf(
        Locale.ROOT,
        "%n%d paths need %d rules on %d directed links, or %.2f for each.%n",
        paths.size(),
        assignment.ruleCount(),
        paths.links(),
        (double) assignment.ruleCount() / Math.max(1, paths.links()));
  }

  private List<Integer> linksInOrder() {
    PathSet paths = assignment.paths();
    return IntStream.range(0, paths.links())
        .boxed()
        .sorted(Comparator.comparing(paths::from).thenComparing(paths::to))
        .toList();
  }

  private String row(Wildcard wildcard, int... switches) {
    StringBuilder row = new StringBuilder();
    for (int bit = bits - 1; bit >= 0; bit--) {
      row.append(
          (wildcard.mask() >>> bit & 1) == 0
              ? '*'
              : Character.forDigit(wildcard.value() >>> bit & 1, 2));
    }
    row.append(" ".repeat(Math.max(0, 5 - bits) + 2));
    return row + Arrays.stream(switches).mapToObj(names::get).collect(Collectors.joining(" > "));
  }
}
