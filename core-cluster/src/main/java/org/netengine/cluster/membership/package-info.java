/** This engine as a member of a cluster: how it joins, and the record of who owns each switch. */
@NullMarked
package org.netengine.cluster.membership;

import org.jspecify.annotations.NullMarked;
