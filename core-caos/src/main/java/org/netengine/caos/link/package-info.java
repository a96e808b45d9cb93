/** The way to one switch, and what is known of its ports. */
@NullMarked
package org.netengine.caos.link;

import org.jspecify.annotations.NullMarked;
