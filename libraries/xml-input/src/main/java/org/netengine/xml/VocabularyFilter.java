package org.netengine.xml;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import javax.xml.XMLConstants;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.LocatorImpl;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Reports whatever JAXB would skip in silence, and passes on the rest without namespaces. A near
 * miss goes on under its likely name, so that one typing error makes one message.
 */
final class VocabularyFilter extends XMLFilterImpl {

  private static final int MAX_DEPTH = 64;

  private static final Set<String> TOOL_NAMESPACES =
      Set.of(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, XMLConstants.XML_NS_URI);

  private static final class OpenElement {
    final SourcePosition place;
    final String namespace;
    final Vocabulary vocabulary;
    final Set<String> seenChildren = new HashSet<>();
    boolean seenText;

    OpenElement(SourcePosition place, String namespace, Vocabulary vocabulary) {
      this.place = place;
      this.namespace = namespace;
      this.vocabulary = vocabulary;
    }
  }

  private final XmlFormat<?> format;
  private final SourceText text;
  private final Problems problems;
  private final Deque<OpenElement> open = new ArrayDeque<>();
  private Locator locator = new LocatorImpl();
  private int elements;

  /** How deep the parser is inside an element that was refused. */
  private int skippedDepth;

  VocabularyFilter(XmlFormat<?> format, SourceText text, Problems problems) {
    this.format = format;
    this.text = text;
    this.problems = problems;
    open.push(
        new OpenElement(
            SourcePosition.UNKNOWN, format.namespace(), Vocabulary.ofDocument(format.root())));
  }

  /** The place of the innermost open element. */
  SourcePosition place() {
    return open.element().place;
  }

  @Override
  public void setDocumentLocator(Locator locator) {
    this.locator = locator;
    super.setDocumentLocator(locator);
  }

  @Override
  public void startElement(String namespace, String written, String qualified, Attributes given)
      throws SAXException {
    checkLimits();
    if (skippedDepth > 0) {
      skippedDepth++;
      return;
    }
    SourcePosition place =
        text.placeOf(written, locator.getLineNumber(), locator.getColumnNumber());
    OpenElement parent = open.element();
    String name = elementName(parent, place).orElse("");
    Vocabulary.Child child = parent.vocabulary.children().get(name);
    if (child == null) {
      skippedDepth = 1;
      return;
    }
    if (!parent.seenChildren.add(name) && !child.repeats()) {
      problems.add(
          place.line(), "<" + parent.place.element() + "> may hold only one <" + name + ">");
    }
    if (!isOurs(namespace) && !namespace.equals(parent.namespace)) {
      problems.add(
          place.line(), "the namespace '" + namespace + "' should be " + format.namespace());
    }
    open.push(
        new OpenElement(
            new SourcePosition(name, place.line(), place.startTag()),
            namespace,
            Vocabulary.of(child.tag())));
    super.startElement("", name, name, knownAttributes(given));
  }

  private void checkLimits() throws SAXException {
    if (++elements > format.maxElements()) {
      throw new SAXParseException(
          "the file has more than the limit of " + format.maxElements() + " elements", locator);
    }
    if (open.size() + skippedDepth > MAX_DEPTH) {
      throw new SAXParseException("elements nest deeper than the limit of " + MAX_DEPTH, locator);
    }
  }

  private Optional<String> elementName(OpenElement parent, SourcePosition place)
      throws SAXException {
    String written = place.element();
    Set<String> known = parent.vocabulary.children().keySet();
    if (known.contains(written)) {
      return Optional.of(written);
    }
    Optional<String> likely = Spelling.nearest(written, known);
    if (open.size() == 1) {
      String cause =
          "the root element is <" + written + ">, not <" + Vocabulary.nameOf(format.root()) + ">";
      if (likely.isEmpty()) {
        throw new SAXParseException(cause, null, null, place.line(), 0);
      }
      problems.add(place.line(), cause);
    } else {
      problems.add(
          place.line(),
          "<%s> does not belong in <%s>%s"
              .formatted(written, parent.place.element(), Spelling.hint(written, known)));
    }
    return likely;
  }

  private Attributes knownAttributes(Attributes given) {
    SourcePosition place = place();
    Set<String> known = open.element().vocabulary.attributes();
    AttributesImpl kept = new AttributesImpl();
    for (int i = 0; i < given.getLength(); i++) {
      if (TOOL_NAMESPACES.contains(given.getURI(i))) {
        continue;
      }
      String written = isOurs(given.getURI(i)) ? given.getLocalName(i) : given.getQName(i);
      if (!known.contains(written)) {
        problems.add(
            place.lineOf(written),
            "'%s' is no attribute of <%s>%s"
                .formatted(written, place.element(), Spelling.hint(written, known)));
      } else if (!written.equals(given.getQName(i)) && given.getIndex(written) >= 0) {
        problems.add(place.lineOf(written), "'" + written + "' is given twice");
      }
      String value = given.getValue(i);
      Spelling.nearest(written, known)
          .ifPresent(name -> kept.addAttribute("", name, name, "CDATA", value));
    }
    return kept;
  }

  private boolean isOurs(String namespace) {
    return namespace.isEmpty() || namespace.strip().equals(format.namespace());
  }

  @Override
  public void characters(char[] characters, int start, int length) throws SAXException {
    if (skippedDepth > 0) {
      return;
    }
    OpenElement element = open.element();
    String chunk = new String(characters, start, length).replace('\u00A0', ' ').stripLeading();
    if (element.vocabulary.hasText()) {
      super.characters(characters, start, length);
    } else if (!chunk.isEmpty() && !element.seenText) {
      element.seenText = true;
      problems.add(
          locator.getLineNumber() - SourcePosition.lineBreaks(chunk),
          "the text '" + chunk.strip() + "' does not belong in <" + element.place.element() + ">");
    }
  }

  @Override
  public void endElement(String namespace, String written, String qualified) throws SAXException {
    if (skippedDepth > 0) {
      skippedDepth--;
    } else {
      String name = open.pop().place.element();
      super.endElement("", name, name);
    }
  }
}
