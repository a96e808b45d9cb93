/** Jazzer targets. Each may refuse its input in the documented way; anything else is a finding. */
@NullMarked
package org.netengine.fuzz;

import org.jspecify.annotations.NullMarked;
