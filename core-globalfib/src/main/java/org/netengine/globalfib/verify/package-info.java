/** Invariants: their file, the audit that reports violations, and the gate that prevents them. */
@NullMarked
package org.netengine.globalfib.verify;

import org.jspecify.annotations.NullMarked;
