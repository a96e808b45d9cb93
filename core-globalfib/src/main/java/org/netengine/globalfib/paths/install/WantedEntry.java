package org.netengine.globalfib.paths.install;

import java.util.List;
import org.netengine.globalfib.paths.plan.ClassRoute;

/**
 * An entry that the routes need.
 *
 * @param height how many hops follow it. Lower ones are installed first
 * @param stopgap whether it only drops packets for want of a path
 */
record WantedEntry(RouteEntry entry, int height, boolean stopgap, List<ClassRoute> users) {}
