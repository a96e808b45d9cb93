package org.netengine.caos.cache;

import org.netengine.caos.link.Ports;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Policies;

/** All that a derivation needs beside its packet. */
record Setting(Plan plan, Policies policies, Ports ports) {}
