/** A client of a running engine's Karaf console. */
@NullMarked
package org.netengine.launcher.console;

import org.jspecify.annotations.NullMarked;
