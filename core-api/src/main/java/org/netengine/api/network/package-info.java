/** The event loop, and the switches and modules attached to it. Provided by core-connectivity. */
@NullMarked
package org.netengine.api.network;

import org.jspecify.annotations.NullMarked;
