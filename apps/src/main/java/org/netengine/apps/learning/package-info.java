/** An Ethernet switch that learns where its hosts are. */
@NullMarked
package org.netengine.apps.learning;

import org.jspecify.annotations.NullMarked;
