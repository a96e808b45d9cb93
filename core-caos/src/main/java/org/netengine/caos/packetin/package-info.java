/** Packets on their way through the modules, and out of the switch in the order they came. */
@NullMarked
package org.netengine.caos.packetin;

import org.jspecify.annotations.NullMarked;
