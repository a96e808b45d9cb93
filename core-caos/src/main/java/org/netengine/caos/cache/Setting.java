package org.netengine.caos.cache;

import org.netengine.caos.link.Ports;
import org.netengine.caos.link.TagDepth;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;
import org.netengine.flow.trace.Trace;

/** All that a derivation needs beside its packet. */
record Setting(Plan plan, Policies policies, Ports ports, TagDepth tagDepth) {
  /** A trace for one packet. */
  Trace newTrace() {
    return tagDepth.depth() > 1 ? Trace.seeingInnerTags() : new Trace();
  }

  /** A trace for a region. Where the switch can tell them, packets with two tags are excepted. */
  Trace newRegionTrace() {
    return tagDepth.depth() > 1 ? Trace.seeingInnerTags() : Trace.assumingOneTag();
  }
}
