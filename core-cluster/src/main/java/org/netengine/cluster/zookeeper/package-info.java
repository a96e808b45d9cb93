/** What the engines agree on: who is there, the ids of modules, and ledgers. */
@NullMarked
package org.netengine.cluster.zookeeper;

import org.jspecify.annotations.NullMarked;
