/** Reads the engine's message feed, for people and for Wireshark. */
@NullMarked
package org.netengine.launcher.watch;

import org.jspecify.annotations.NullMarked;
