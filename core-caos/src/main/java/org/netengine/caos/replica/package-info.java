/**
 * A copy of every switch's plan and tables for use off the event loop, and the splitting of header
 * space by them. The verdicts come from the same evaluation as those on real packets.
 */
@NullMarked
package org.netengine.caos.replica;

import org.jspecify.annotations.NullMarked;
