/** Each reply and error back to whoever asked. Provided by core-routing. */
@NullMarked
package org.netengine.api.routing;

import org.jspecify.annotations.NullMarked;
