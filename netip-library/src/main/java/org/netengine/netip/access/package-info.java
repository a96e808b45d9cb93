/** Who may connect: CURVE keys, their files, and the guard of a listening socket. */
@NullMarked
package org.netengine.netip.access;

import org.jspecify.annotations.NullMarked;
