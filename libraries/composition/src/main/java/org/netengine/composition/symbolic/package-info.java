/** What a plan makes of a region of packets, and what that result depends on. */
@NullMarked
package org.netengine.composition.symbolic;

import org.jspecify.annotations.NullMarked;
