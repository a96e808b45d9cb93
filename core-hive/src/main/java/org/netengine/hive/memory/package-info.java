/** Clusters within one process: that of a lone engine, and a simulated one. */
@NullMarked
package org.netengine.hive.memory;

import org.jspecify.annotations.NullMarked;
