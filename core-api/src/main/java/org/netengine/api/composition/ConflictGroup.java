package org.netengine.api.composition;

import java.time.Duration;
import org.netengine.netip.DatapathId;

/**
 * The conflicts between the same modules that ended in the same way.
 *
 * @param count of the packets that the core settled, and of the rules that it installed ahead of
 *     any. Packets that a switch handles alone are not counted
 * @param datapath where the latest was
 * @param packets what the latest was about
 * @param age of the latest
 */
public record ConflictGroup(
    Conflict latest, long count, DatapathId datapath, String packets, Duration age) {}
