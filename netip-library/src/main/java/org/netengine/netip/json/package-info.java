/** JSON in the payloads of messages. It is not exported. */
@NullMarked
package org.netengine.netip.json;

import org.jspecify.annotations.NullMarked;
