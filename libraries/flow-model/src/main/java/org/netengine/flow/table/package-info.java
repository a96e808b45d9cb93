/** Flow tables and groups, and what a pipeline of them does to a packet. */
@NullMarked
package org.netengine.flow.table;

import org.jspecify.annotations.NullMarked;
