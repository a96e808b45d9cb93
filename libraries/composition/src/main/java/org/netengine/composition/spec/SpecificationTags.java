package org.netengine.composition.spec;

import java.util.ArrayList;
import java.util.List;
import javax.xml.bind.annotation.XmlAttribute;
import javax.xml.bind.annotation.XmlElement;
import javax.xml.bind.annotation.XmlElements;
import javax.xml.bind.annotation.XmlRootElement;
import javax.xml.bind.annotation.XmlTransient;
import javax.xml.bind.annotation.XmlValue;
import org.jspecify.annotations.Nullable;
import org.netengine.xml.Tag;

/**
 * The elements of a specification, as JAXB binds them. Every value stays text, because JAXB would
 * turn a wrong one into null without a word.
 */
final class SpecificationTags {
  private SpecificationTags() {}

  @XmlRootElement(name = "CompositionSpecification")
  static final class Root extends Tag {

    @XmlElement(name = "Modules")
    @Nullable Modules modules;

    @XmlElement(name = "Composition")
    @Nullable Sequence composition;

    @XmlElement(name = "ExecutionPolicy")
    @Nullable Sequence executionPolicy;
  }

  static final class Modules extends Tag {
    @XmlElement(name = "Module")
    List<Declaration> declarations = new ArrayList<>();
  }

  static final class Declaration extends Tag {
    @XmlAttribute @Nullable String id;
    @XmlAttribute @Nullable String loaderIdentification;
    @XmlAttribute @Nullable String noFenceSupport;
    @XmlAttribute @Nullable String deadTimeOut;
    @XmlAttribute @Nullable String proactive;
    @XmlAttribute @Nullable String reportLosses;
    @XmlAttribute @Nullable String emptyResultAction;

    @XmlElement(name = "CallCondition")
    @Nullable Test condition;

    @XmlElement List<Typed> liveliness = new ArrayList<>();
    @XmlElement @Nullable Typed recovery;
    @XmlElement @Nullable Typed state;
  }

  /** An element such as {@code <recovery type="replace">standby</recovery>}. */
  static final class Typed extends Tag {
    @XmlAttribute @Nullable String type;
    @XmlValue String text = "";
  }

  static final class Test extends Tag {
    @XmlAttribute @Nullable String datapaths;
    @XmlAttribute @Nullable String events;
    @XmlAttribute @Nullable String inPort;
    @XmlAttribute @Nullable String ethSrc;
    @XmlAttribute @Nullable String ethDst;
    @XmlAttribute @Nullable String ethType;
    @XmlAttribute @Nullable String vlanId;
    @XmlAttribute @Nullable String ipProto;
    @XmlAttribute @Nullable String ipv4Src;
    @XmlAttribute @Nullable String ipv4Dst;
    @XmlAttribute @Nullable String ipv6Src;
    @XmlAttribute @Nullable String ipv6Dst;
    @XmlAttribute @Nullable String tcpSrc;
    @XmlAttribute @Nullable String tcpDst;
    @XmlAttribute @Nullable String udpSrc;
    @XmlAttribute @Nullable String udpDst;
  }

  /** A node of the composition. */
  @XmlTransient
  abstract static class Step extends Tag {
    @XmlAttribute @Nullable String priority;
  }

  /** A {@code Sequence}, and what acts as one: {@code Composition}, {@code If} and {@code Else}. */
  static class Sequence extends Step {
    @XmlElements({
      @XmlElement(name = "ModuleCall", type = Call.class),
      @XmlElement(name = "ParallelCall", type = Parallel.class),
      @XmlElement(name = "Sequence", type = Sequence.class),
      @XmlElement(name = "Branch", type = Branch.class)
    })
    List<Step> children = new ArrayList<>();
  }

  static final class Call extends Step {
    @XmlAttribute @Nullable String module;
    @XmlAttribute @Nullable String id;
    @XmlAttribute @Nullable String allowVetoResult;
    @XmlAttribute @Nullable String emptyResultAction;
    @XmlAttribute @Nullable String dpid;

    @XmlElement(name = "CallCondition")
    @Nullable Test condition;
  }

  static final class Parallel extends Sequence {
    @XmlAttribute @Nullable String resolutionPolicy;
    @XmlAttribute @Nullable String resolver;
  }

  static final class Branch extends Step {
    @XmlElement(name = "BranchCondition")
    @Nullable Test condition;

    @XmlElement(name = "If")
    @Nullable Sequence then;

    @XmlElement(name = "Else")
    @Nullable Sequence otherwise;
  }
}
