package org.netengine.xml;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.bind.JAXBContext;
import javax.xml.bind.JAXBException;
import javax.xml.bind.Unmarshaller;
import javax.xml.bind.UnmarshallerHandler;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.XMLReader;

/** Parses one kind of XML file into {@link Tag}s that know their place. Any thread may use it. */
public final class XmlFormat<R extends Tag> {
  private static final String NO_DOCTYPE = "http://apache.org/xml/features/disallow-doctype-decl";

  private static final Pattern FIRST_ELEMENT =
      Pattern.compile("<(?:[^\\s<>/?!:]++:)?([^\\s<>/?!:]++)");

  private final Class<R> root;
  private final String namespace;
  private final int maxElements;
  private final JAXBContext context;

  /** A file's text, to be stored as UTF-8, and its root element. */
  public record Document<R>(String text, R root) {}

  public XmlFormat(Class<R> root, String namespace, int maxElements) {
    this.root = root;
    this.namespace = namespace;
    this.maxElements = maxElements;
    context = newContext(root);
  }

  Class<R> root() {
    return root;
  }

  String namespace() {
    return namespace;
  }

  int maxElements() {
    return maxElements;
  }

  /**
   * Whether a file is meant to be of this kind, going by its root element. It may still be wrong.
   */
  public boolean recognizes(byte[] xml) {
    String text;
    try {
      text = SourceText.decode(xml, new Problems("")).text();
    } catch (SpecificationException e) {
      return false;
    }
    Matcher first = FIRST_ELEMENT.matcher(text.replaceAll("(?s)<!--.*?(?:-->|\\z)", ""));
    return first.find()
        && Spelling.nearest(first.group(1), List.of(Vocabulary.nameOf(root))).isPresent();
  }

  /**
   * Reads a file, and notes each name that does not belong in it.
   *
   * @throws SpecificationException if it is too large, or no XML
   */
  public Document<R> read(byte[] xml, Problems problems) throws SpecificationException {
    if (xml.length > Specification.MAX_BYTES) {
      throw problems.fatal(1, "the file is larger than the limit of 1 MiB");
    }
    SourceText text = SourceText.decode(xml, problems);
    if (text.text().getBytes(StandardCharsets.UTF_8).length > Specification.MAX_BYTES) {
      throw problems.fatal(1, "as UTF-8, the file is larger than the limit of 1 MiB");
    }
    return new Document<>(text.text(), bind(text, problems));
  }

  private R bind(SourceText text, Problems problems) throws SpecificationException {
    VocabularyFilter filter = new VocabularyFilter(this, text, problems);
    try {
      Unmarshaller unmarshaller = context.createUnmarshaller();
      unmarshaller.setListener(
          new Unmarshaller.Listener() {
            @Override
            public void beforeUnmarshal(Object target, Object parent) {
              ((Tag) target).place = filter.place();
            }
          });
      UnmarshallerHandler handler = unmarshaller.getUnmarshallerHandler();
      filter.setParent(newParser());
      filter.setContentHandler(handler);
      filter.parse(new InputSource(new StringReader(text.withoutDeclaration())));
      return root.cast(handler.getResult());
    } catch (SAXParseException e) {
      String cause = String.valueOf(e.getMessage());
      throw problems.fatal(
          Math.max(e.getLineNumber(), 1),
          cause.contains(NO_DOCTYPE) ? "a DOCTYPE is not allowed, nor are its entities" : cause);
    } catch (SAXException e) {
      throw problems.fatal(filter.place().line(), "the XML is malformed: " + e.getMessage());
    } catch (IOException | JAXBException | ParserConfigurationException e) {
      throw new IllegalStateException("the XML parser does not work", e);
    }
  }

  private static XMLReader newParser() throws ParserConfigurationException, SAXException {
    SAXParserFactory factory = SAXParserFactory.newInstance();
    factory.setNamespaceAware(true);
    factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
    factory.setFeature(NO_DOCTYPE, true);
    return factory.newSAXParser().getXMLReader();
  }

  /** JAXB seeks its implementation through the thread, and in Karaf only its own loader has one. */
  @SuppressWarnings("LockOnNonEnclosingClassLiteral") // Each bundle has its own copy of this one.
  private static JAXBContext newContext(Class<?> root) {
    Thread thread = Thread.currentThread();
    ClassLoader callers = thread.getContextClassLoader();
    thread.setContextClassLoader(JAXBContext.class.getClassLoader());
    try {
      // Its classes initialize each other, so two bundles that start at once must take turns.
      synchronized (JAXBContext.class) {
        return JAXBContext.newInstance(root);
      }
    } catch (JAXBException e) {
      throw new IllegalStateException("JAXB is not available", e);
    } finally {
      thread.setContextClassLoader(callers);
    }
  }
}
