/** Remaps XIDs, so that each reply and error finds whoever asked. */
@NullMarked
package org.netengine.routing;

import org.jspecify.annotations.NullMarked;
