/** Shows every engine the modules of all, and carries their messages. */
@NullMarked
package org.netengine.cluster.backends;

import org.jspecify.annotations.NullMarked;
