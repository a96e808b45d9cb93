/** Starts the built-in modules, inside the engine or in a JVM of their own. */
@NullMarked
package org.netengine.apps;

import org.jspecify.annotations.NullMarked;
