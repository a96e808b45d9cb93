/** Loading a specification, and what came of it. Provided by core-caos. */
@NullMarked
package org.netengine.api.composition;

import org.jspecify.annotations.NullMarked;
