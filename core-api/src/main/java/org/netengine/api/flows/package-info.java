/** The network as end-to-end flows, and the invariants that they must keep. */
@NullMarked
package org.netengine.api.flows;

import org.jspecify.annotations.NullMarked;
