/** Sets of packets that one match cannot describe, and an index of matches. */
@NullMarked
package org.netengine.flow.space;

import org.jspecify.annotations.NullMarked;
