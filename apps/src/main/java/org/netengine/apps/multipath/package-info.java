/** Spreading flows over the shortest paths: by a hash, or by a race. */
@NullMarked
package org.netengine.apps.multipath;

import org.jspecify.annotations.NullMarked;
