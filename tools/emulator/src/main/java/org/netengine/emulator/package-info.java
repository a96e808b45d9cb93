/** An OpenFlow switch in memory. */
@NullMarked
package org.netengine.emulator;

import org.jspecify.annotations.NullMarked;
