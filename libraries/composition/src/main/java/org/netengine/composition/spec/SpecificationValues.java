package org.netengine.composition.spec;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.netengine.api.spec.EmptyResult;
import org.netengine.netip.DatapathId;
import org.netengine.xml.Spelling;
import org.netengine.xml.Values;

/** Parsers of the values that only a specification has. */
final class SpecificationValues {
  private static final Pattern LIST_SEPARATOR = Pattern.compile("[\\s,]+");

  private SpecificationValues() {}

  static EmptyResult emptyResult(String text) {
    return Values.keyword(
        text,
        Map.of(
            "abstain",
            EmptyResult.ABSTAIN,
            "drop",
            EmptyResult.DROP,
            "ignore",
            EmptyResult.IGNORE));
  }

  /** The name as it was declared. Editors differ in how they encode an accent. */
  static String declaredModule(String text, Collection<String> declared) {
    if (declared.contains(Values.name(text))) {
      return text;
    }
    String wanted = Normalizer.normalize(text, Normalizer.Form.NFC);
    return declared.stream()
        .filter(name -> Normalizer.normalize(name, Normalizer.Form.NFC).equals(wanted))
        .findFirst()
        .orElseThrow(
            () -> Values.wrong(text, "is no declared module" + Spelling.hint(text, declared)));
  }

  /** Items between spaces or commas; at least one. */
  static <T> Set<T> list(String text, Function<String, T> parser) {
    Set<T> items =
        LIST_SEPARATOR
            .splitAsStream(text)
            .filter(item -> !item.isEmpty())
            .map(parser)
            .collect(Collectors.toSet());
    if (items.isEmpty()) {
      throw new IllegalArgumentException("the list is empty; leave the attribute out to allow all");
    }
    return items;
  }

  static Set<DatapathId> datapaths(String text) {
    return list(text, SpecificationValues::datapath);
  }

  /** Ryu and Open vSwitch print ids as 16 hexadecimal digits, which may look like a decimal. */
  private static DatapathId datapath(String text) {
    if (text.matches("0\\d{15}") && !text.matches("0{15}\\d")) {
      throw Values.wrong(
          text, "may be decimal or hexadecimal: drop the zeros, or put 0x before it");
    }
    return DatapathId.parse(text);
  }
}
