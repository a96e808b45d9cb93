/** Prepares an engine's folder and settings, and runs Karaf in this JVM. */
@NullMarked
package org.netengine.launcher.engine;

import org.jspecify.annotations.NullMarked;
