/** The file of invariants. */
@NullMarked
package org.netengine.globalfib.verify.file;

import org.jspecify.annotations.NullMarked;
