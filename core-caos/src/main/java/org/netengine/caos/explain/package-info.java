/** Traces a packet for an operator. Nothing here changes the network or asks a module. */
@NullMarked
package org.netengine.caos.explain;

import org.jspecify.annotations.NullMarked;
