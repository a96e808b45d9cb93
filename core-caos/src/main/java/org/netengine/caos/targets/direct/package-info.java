/** The target for a lone module, whose commands reach the switch as they are. */
@NullMarked
package org.netengine.caos.targets.direct;

import org.jspecify.annotations.NullMarked;
