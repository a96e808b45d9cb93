/** State that outlives a crash. Provided by core-state. */
@NullMarked
package org.netengine.api.state;

import org.jspecify.annotations.NullMarked;
