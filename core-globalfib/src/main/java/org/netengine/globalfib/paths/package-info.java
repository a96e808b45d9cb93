/** End-to-end rules: which are admitted and stored, and the thread that keeps them installed. */
@NullMarked
package org.netengine.globalfib.paths;

import org.jspecify.annotations.NullMarked;
