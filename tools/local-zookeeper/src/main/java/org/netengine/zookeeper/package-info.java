/** A ZooKeeper server for one machine. */
@NullMarked
package org.netengine.zookeeper;

import org.jspecify.annotations.NullMarked;
