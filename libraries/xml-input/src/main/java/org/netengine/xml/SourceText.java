package org.netengine.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.netengine.api.spec.SpecificationException;
import org.netengine.netip.WideCharsets;

/** The characters of an XML file, however it was saved. */
final class SourceText {

  private static final Pattern DECLARATION = Pattern.compile("\\A\\s*+<\\?xml\\s[^<>]*\\?>");
  private static final Pattern ENCODING =
      Pattern.compile("\\A(\\s*+<\\?xml\\s[^<>]*?encoding\\s*=\\s*[\"'])([^\"'<>]*)");

  private final String text;
  private final int[] lineStarts;

  private SourceText(String text) {
    this.text = text;
    lineStarts =
        IntStream.rangeClosed(0, text.length())
            .filter(i -> i == 0 || text.charAt(i - 1) == '\n')
            .toArray();
  }

  static SourceText decode(byte[] bytes, Problems problems) throws SpecificationException {
    Optional<Charset> wide = WideCharsets.detect(bytes);
    Charset charset = wide.isPresent() ? wide.get() : declaredCharset(bytes, problems);
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true).isError();
    String text =
        decoded.flip().toString().replaceFirst("\\A\uFEFF+", "").replaceAll("\r\n?", "\n");
    if (failed) {
      throw problems.fatal(
          1 + SourcePosition.lineBreaks(text),
          "this line is not valid "
              + charset
              + ": save the file as UTF-8, or name its encoding, as in"
              + " <?xml version=\"1.0\" encoding=\"windows-1252\"?>");
    }
    if (text.isBlank()) {
      throw problems.fatal(1, "the file is empty");
    }
    // Whoever stores the text will store it as UTF-8.
    return new SourceText(
        ENCODING
            .matcher(text)
            .replaceFirst(
                declared -> declared.group(2).equalsIgnoreCase("UTF-8") ? "$0" : "$1UTF-8"));
  }

  /** A byte-order mark hides the declaration from this search, and so wins over it. */
  private static Charset declaredCharset(byte[] bytes, Problems problems)
      throws SpecificationException {
    Matcher declared = ENCODING.matcher(new String(bytes, ISO_8859_1));
    if (!declared.find()) {
      return UTF_8;
    }
    try {
      Charset charset = Charset.forName(declared.group(2).strip());
      // Some tools declare UTF-16 and then write UTF-8.
      return new String(new byte[] {'<'}, charset).equals("<") ? charset : UTF_8;
    } catch (IllegalArgumentException e) {
      throw problems.fatal(
          1 + SourcePosition.lineBreaks(declared.group(1)),
          "'" + declared.group(2) + "' is no known encoding");
    }
  }

  String text() {
    return text;
  }

  /** The text with its declaration blanked, since a parser allows no blank line before that. */
  String withoutDeclaration() {
    return DECLARATION.matcher(text).replaceFirst(found -> found.group().replaceAll("[^\n]", " "));
  }

  /** The place of the start tag that ends just before this line and column. */
  SourcePosition placeOf(String element, int endLine, int endColumn) {
    int end = Math.min(lineStarts[endLine - 1] + endColumn - 1, text.length());
    String startTag = text.substring(Math.max(text.lastIndexOf('<', end - 2), 0), end);
    return new SourcePosition(element, endLine - SourcePosition.lineBreaks(startTag), startTag);
  }
}
