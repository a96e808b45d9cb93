/** Attaches any controller that listens for OpenFlow as one module, by posing as its switches. */
@NullMarked
package org.netengine.backend.openflow;

import org.jspecify.annotations.NullMarked;
