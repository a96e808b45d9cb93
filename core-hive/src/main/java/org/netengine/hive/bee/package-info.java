/**
 * Bees, and the cells that they own. ZooKeeper says where a bee is to be, and Hazelcast holds its
 * state. A bee migrates, merges and survives an engine in one way: whoever is to have its state
 * next seizes the backup, after which the former holder can commit nothing.
 */
@NullMarked
package org.netengine.hive.bee;

import org.jspecify.annotations.NullMarked;
