/** The built-in shim: OpenFlow switches below, the core's ZeroMQ port above. */
@NullMarked
package org.netengine.shim.openflow;

import org.jspecify.annotations.NullMarked;
