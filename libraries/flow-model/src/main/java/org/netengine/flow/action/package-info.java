/** What a rule does to a packet. */
@NullMarked
package org.netengine.flow.action;

import org.jspecify.annotations.NullMarked;
