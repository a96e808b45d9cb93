/** From the switches' tables to end-to-end flows. All of it is for one thread at a time. */
@NullMarked
package org.netengine.globalfib.flows;

import org.jspecify.annotations.NullMarked;
