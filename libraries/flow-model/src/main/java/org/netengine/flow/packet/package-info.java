/** Ethernet frames: reading their headers, changing them, and making them. */
@NullMarked
package org.netengine.flow.packet;

import org.jspecify.annotations.NullMarked;
