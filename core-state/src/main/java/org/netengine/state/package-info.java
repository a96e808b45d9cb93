/** Keeps state on disk in checksummed journals. */
@NullMarked
package org.netengine.state;

import org.jspecify.annotations.NullMarked;
