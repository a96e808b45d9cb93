/** Starts modules as processes, from the files that a specification names. */
@NullMarked
package org.netengine.loader;

import org.jspecify.annotations.NullMarked;
