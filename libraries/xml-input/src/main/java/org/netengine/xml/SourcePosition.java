package org.netengine.xml;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where an element starts.
 *
 * @param startTag as written; it may span several lines
 */
record SourcePosition(String element, int line, String startTag) {
  static final SourcePosition UNKNOWN = new SourcePosition("", 1, "");

  /** The line of an attribute, or of the element if it has none of that name. */
  int lineOf(String attribute) {
    Matcher name = Pattern.compile("[\\s:]" + Pattern.quote(attribute) + "\\s*=").matcher(startTag);
    return name.find() ? line + lineBreaks(startTag.substring(0, name.start() + 1)) : line;
  }

  static int lineBreaks(CharSequence text) {
    return (int) text.chars().filter(c -> c == '\n').count();
  }
}
