/** The network's switches, links and hosts. */
@NullMarked
package org.netengine.api.topology;

import org.jspecify.annotations.NullMarked;
