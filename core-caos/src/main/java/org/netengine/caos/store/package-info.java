/** What the core keeps in journals, so that it goes on where it was after a restart. */
@NullMarked
package org.netengine.caos.store;

import org.jspecify.annotations.NullMarked;
