/** The liveliness checks that put a question of their own to a module. */
@NullMarked
package org.netengine.caos.liveliness;

import org.jspecify.annotations.NullMarked;
