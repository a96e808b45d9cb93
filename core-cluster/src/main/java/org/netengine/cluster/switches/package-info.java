/** Which engine commands which switch, and how a switch passes from one to another. */
@NullMarked
package org.netengine.cluster.switches;

import org.jspecify.annotations.NullMarked;
