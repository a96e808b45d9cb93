package org.netengine.globalfib.paths.install;

import java.util.List;
import org.netengine.globalfib.paths.plan.Track;

/**
 * An entry that the routes need.
 *
 * @param height how many hops follow it. Lower ones are installed first
 * @param stopgap whether it only drops packets for want of a path
 */
record Wish(Entry entry, int height, boolean stopgap, List<Track> users) {}
