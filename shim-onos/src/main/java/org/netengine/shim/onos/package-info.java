/** The shim that runs inside ONOS. */
@NullMarked
package org.netengine.shim.onos;

import org.jspecify.annotations.NullMarked;
