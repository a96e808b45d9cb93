/** The one feed of a switch's changes, and its forms in the journal and in a cluster's records. */
@NullMarked
package org.netengine.caos.log;

import org.jspecify.annotations.NullMarked;
