/** The language that selects flows. */
@NullMarked
package org.netengine.globalfib.query;

import org.jspecify.annotations.NullMarked;
