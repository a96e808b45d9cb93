/** Forwarding on labels that hosts take for MAC addresses. */
@NullMarked
package org.netengine.apps.labels;

import org.jspecify.annotations.NullMarked;
