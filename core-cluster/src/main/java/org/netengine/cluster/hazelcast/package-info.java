/** The boards, in an embedded Hazelcast. */
@NullMarked
package org.netengine.cluster.hazelcast;

import org.jspecify.annotations.NullMarked;
