/**
 * How a switch is programmed. A target hears of table changes and of packets' results, and owns the
 * switch's rules.
 */
@NullMarked
package org.netengine.caos.targets;

import org.jspecify.annotations.NullMarked;
