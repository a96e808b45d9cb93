package org.netengine.composition.spec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import java.nio.charset.Charset;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.netengine.api.spec.Specification;

class SavedFormsTest {
  private static final String XML = Samples.everything();
  private static final String MARK = "\uFEFF";

  static Stream<Named<byte[]>> forms() {
    return Stream.of(
        form("UTF-8 with a mark", MARK + XML),
        form("UTF-16LE with a mark", MARK + XML, "UTF-16LE"),
        form("UTF-16BE with a mark", MARK + XML.replace("UTF-8", "UTF-16"), "UTF-16BE"),
        form("UTF-16LE without a mark", XML, "UTF-16LE"),
        form("UTF-32LE with a mark", MARK + XML, "UTF-32LE"),
        form("UTF-8 declared as UTF-16", XML.replace("UTF-8", "utf-16")),
        form("a declared code page", XML.replace("UTF-8", "windows-1252"), "windows-1252"),
        form("a decomposed accent", XML.replace(">ré", ">re\u0301")),
        form("CRLF", XML.replace("\n", "\r\n")),
        form("CR", XML.replace("\n", "\r")),
        form("one line", XML.replace("\n", "")),
        form("blank lines first", "\n\n  " + XML),
        form("comments", XML.replace("250", "2<!-- ms -->50").replace("<If>", "<!-- x --><If>")),
        form("no namespace", XML.replaceFirst(" xmlns=\".*\"", "")),
        form("a prefix", XML.replaceAll("<(/?)(?=\\w)", "<$1c:").replace("xmlns=", "xmlns:c=")),
        form(
            "a schema location",
            XML.replace(
                " xmlns=",
                " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='a b' xmlns=")),
        form("spaces around values", XML.replaceAll("(?<!xmlns)=\"([^\"]*)\"", "=\" $1 \"")),
        form("commas", XML.replace("1 0x2a ", "1,0x2a, ").replace("packetIn ", "packetIn, ")),
        form(
            "other letter cases",
            XML.replace("true", "True")
                .replace("auto", "AUTO")
                .replace("0x2a", "0X2A")
                .replace(":ab", ":AB")
                .replace("ofPing", "ofping")),
        form("ExecutionPolicy", XML.replace("Composition>", "ExecutionPolicy>")));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void meansTheSameHoweverItWasSaved(byte[] saved) throws Exception {
    Specification expected = Samples.read(XML);
    Specification read = Samples.READER.read("spec.xml", saved);

    assertThat(read.modules()).isEqualTo(expected.modules());
    assertThat(read.composition()).isEqualTo(expected.composition());
    assertThat(Samples.read(read.xml()).modules())
        .as("its text, stored as UTF-8")
        .isEqualTo(expected.modules());
  }

  private static Named<byte[]> form(String name, String text) {
    return named(name, text.getBytes(UTF_8));
  }

  private static Named<byte[]> form(String name, String text, String charset) {
    return named(name, text.getBytes(Charset.forName(charset)));
  }
}
