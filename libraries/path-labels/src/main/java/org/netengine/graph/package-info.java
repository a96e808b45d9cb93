/** Graph searches for bundles that do without JGraphT. */
@NullMarked
package org.netengine.graph;

import org.jspecify.annotations.NullMarked;
