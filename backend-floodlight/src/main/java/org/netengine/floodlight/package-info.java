/** Runs a Floodlight that it knows only by reflection, in a class loader of its own. */
@NullMarked
package org.netengine.floodlight;

import org.jspecify.annotations.NullMarked;
