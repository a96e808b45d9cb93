/** Fixtures that the tests of several modules share. */
@NullMarked
package org.netengine.testing;

import org.jspecify.annotations.NullMarked;
