/** What lets a backend follow switches from one engine of a cluster to another. */
@NullMarked
package org.netengine.netip.proxy;

import org.jspecify.annotations.NullMarked;
