/** Makes an engine one of several. ZooKeeper holds what must be agreed, and Hazelcast the bulk. */
@NullMarked
package org.netengine.cluster;

import org.jspecify.annotations.NullMarked;
