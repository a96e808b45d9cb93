/** Turns the frames of one ZeroMQ socket into switches and modules, on one event loop. */
@NullMarked
package org.netengine.connectivity;

import org.jspecify.annotations.NullMarked;
