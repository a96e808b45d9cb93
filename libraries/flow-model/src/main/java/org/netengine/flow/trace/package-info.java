/** Following a packet through rewrites while recording which of its original bits mattered. */
@NullMarked
package org.netengine.flow.trace;

import org.jspecify.annotations.NullMarked;
