/**
 * The composed rules in a switch: deriving them, keeping them right, and reading their counters.
 */
@NullMarked
package org.netengine.caos.cache;

import org.jspecify.annotations.NullMarked;
