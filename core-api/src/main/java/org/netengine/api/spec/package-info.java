/** A composition specification as an immutable value. */
@NullMarked
package org.netengine.api.spec;

import org.jspecify.annotations.NullMarked;
