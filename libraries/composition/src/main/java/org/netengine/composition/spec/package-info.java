/** Reads composition specifications: the readers turn the bound {@code Tags} into values. */
@NullMarked
package org.netengine.composition.spec;

import org.jspecify.annotations.NullMarked;
