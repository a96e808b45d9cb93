/** The benchmarks. Each prints its figures, and says whether it met its target. */
@NullMarked
package org.netengine.bench;

import org.jspecify.annotations.NullMarked;
