/** Composition and orchestration: runs the modules together as a specification says. */
@NullMarked
package org.netengine.caos;

import org.jspecify.annotations.NullMarked;
