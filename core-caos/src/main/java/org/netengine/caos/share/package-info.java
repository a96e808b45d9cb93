/** The state of a switch as bytes, for the other engines of a cluster. */
@NullMarked
package org.netengine.caos.share;

import org.jspecify.annotations.NullMarked;
