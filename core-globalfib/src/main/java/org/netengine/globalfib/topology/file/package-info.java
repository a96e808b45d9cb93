/** Reads topology files. */
@NullMarked
package org.netengine.globalfib.topology.file;

import org.jspecify.annotations.NullMarked;
