/** Follows one packet across the network. */
@NullMarked
package org.netengine.management.trace;

import org.jspecify.annotations.NullMarked;
