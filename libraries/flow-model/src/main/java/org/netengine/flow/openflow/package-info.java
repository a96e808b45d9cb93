/** The model's values to and from OpenFlow 1.0, 1.3 and 1.4 messages. */
@NullMarked
package org.netengine.flow.openflow;

import org.jspecify.annotations.NullMarked;
