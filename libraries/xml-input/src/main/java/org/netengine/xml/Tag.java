package org.netengine.xml;

import javax.xml.bind.annotation.XmlTransient;

/** An element, as JAXB binds it. */
@XmlTransient
public abstract class Tag {
  SourcePosition place = SourcePosition.UNKNOWN;

  public String element() {
    return place.element();
  }

  public int line() {
    return place.line();
  }
}
