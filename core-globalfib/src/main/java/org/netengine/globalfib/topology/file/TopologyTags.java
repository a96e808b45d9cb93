package org.netengine.globalfib.topology.file;

import java.util.ArrayList;
import java.util.List;
import javax.xml.bind.annotation.XmlAttribute;
import javax.xml.bind.annotation.XmlElement;
import javax.xml.bind.annotation.XmlRootElement;
import org.jspecify.annotations.Nullable;
import org.netengine.xml.Tag;

/** The elements of a topology file, as JAXB binds them. */
final class TopologyTags {
  private TopologyTags() {}

  @XmlRootElement(name = "Topology")
  static final class Root extends Tag {
    @XmlElement(name = "Hosts")
    Hosts hosts = new Hosts();

    @XmlElement(name = "Switches")
    Switches switches = new Switches();

    @XmlElement(name = "Links")
    Links links = new Links();
  }

  static final class Hosts extends Tag {
    @XmlElement(name = "Host")
    List<Host> all = new ArrayList<>();
  }

  static final class Switches extends Tag {
    @XmlElement(name = "Switch")
    List<Switch> all = new ArrayList<>();
  }

  static final class Links extends Tag {
    @XmlElement(name = "Link")
    List<Link> all = new ArrayList<>();
  }

  static final class Host extends Tag {
    @XmlAttribute @Nullable String id;
    @XmlAttribute @Nullable String ip;
    @XmlAttribute @Nullable String mac;
  }

  static final class Switch extends Tag {
    @XmlAttribute @Nullable String id;
    @XmlAttribute @Nullable String dpid;
  }

  static final class Link extends Tag {
    @XmlAttribute @Nullable String src;
    @XmlAttribute @Nullable String dst;

    @XmlAttribute(name = "src_port")
    @Nullable String srcPort;

    @XmlAttribute(name = "dst_port")
    @Nullable String dstPort;
  }
}
