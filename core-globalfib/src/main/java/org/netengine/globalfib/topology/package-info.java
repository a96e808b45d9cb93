/** Finds switches, links and hosts. */
@NullMarked
package org.netengine.globalfib.topology;

import org.jspecify.annotations.NullMarked;
