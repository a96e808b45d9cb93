/** A connection between each two engines, for messages that must not wait for a failing third. */
@NullMarked
package org.netengine.cluster.mesh;

import org.jspecify.annotations.NullMarked;
