/** The modules: who is there, who is well, who stands in for whom, and what each has been asked. */
@NullMarked
package org.netengine.caos.module;

import org.jspecify.annotations.NullMarked;
