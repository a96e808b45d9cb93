/** What a plan makes of one packet: each module's verdict, and how verdicts combine. */
@NullMarked
package org.netengine.composition.eval;

import org.jspecify.annotations.NullMarked;
