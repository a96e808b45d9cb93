/** One switch: its modules' tables, its target, and the events that come from it. */
@NullMarked
package org.netengine.caos.datapath;

import org.jspecify.annotations.NullMarked;
