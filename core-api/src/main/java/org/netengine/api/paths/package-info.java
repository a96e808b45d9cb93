/** Rules that say where packets enter and leave the network, and leave the way to the engine. */
@NullMarked
package org.netengine.api.paths;

import org.jspecify.annotations.NullMarked;
