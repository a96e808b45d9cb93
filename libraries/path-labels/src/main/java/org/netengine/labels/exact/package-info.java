/** The fewest rules possible, for small networks. Only this package needs Sat4j. */
@NullMarked
package org.netengine.labels.exact;

import org.jspecify.annotations.NullMarked;
