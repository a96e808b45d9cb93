/** The services over flows and invariants, and the thread that keeps them up to date. */
@NullMarked
package org.netengine.globalfib.monitor;

import org.jspecify.annotations.NullMarked;
