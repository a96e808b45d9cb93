package org.netengine.caos.spec;

import java.io.IOException;
import java.io.StringReader;
import javax.xml.XMLConstants;
import javax.xml.bind.JAXBContext;
import javax.xml.bind.JAXBException;
import javax.xml.bind.Unmarshaller;
import javax.xml.bind.UnmarshallerHandler;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.netengine.api.spec.SpecificationException;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.XMLReader;

/** Parses XML into {@link Tags} that know their place. */
final class TagBinder {
  private static final String NO_DOCTYPE = "http://apache.org/xml/features/disallow-doctype-decl";

  private final JAXBContext context = newContext();

  Tags.Root bind(SourceText text, Problems problems) throws SpecificationException {
    VocabularyFilter filter = new VocabularyFilter(text, problems);
    try {
      Unmarshaller unmarshaller = context.createUnmarshaller();
      unmarshaller.setListener(
          new Unmarshaller.Listener() {
            @Override
            public void beforeUnmarshal(Object target, Object parent) {
              ((Tags.Tag) target).place = filter.place();
            }
          });
      UnmarshallerHandler handler = unmarshaller.getUnmarshallerHandler();
      filter.setParent(newParser());
      filter.setContentHandler(handler);
      filter.parse(new InputSource(new StringReader(text.withoutDeclaration())));
      return (Tags.Root) handler.getResult();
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
  private static JAXBContext newContext() {
    Thread thread = Thread.currentThread();
    ClassLoader callers = thread.getContextClassLoader();
    thread.setContextClassLoader(JAXBContext.class.getClassLoader());
    try {
      return JAXBContext.newInstance(Tags.Root.class);
    } catch (JAXBException e) {
      throw new IllegalStateException("JAXB is not available", e);
    } finally {
      thread.setContextClassLoader(callers);
    }
  }
}
