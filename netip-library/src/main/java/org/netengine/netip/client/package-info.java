/** Attaches a Java shim or backend to the core, whichever starts first, and keeps it attached. */
@NullMarked
package org.netengine.netip.client;

import org.jspecify.annotations.NullMarked;
