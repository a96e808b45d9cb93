/** Header fields, their values in a packet, and masked matches on them. */
@NullMarked
package org.netengine.flow.match;

import org.jspecify.annotations.NullMarked;
