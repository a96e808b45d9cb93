/** A specification cut down to one switch. */
@NullMarked
package org.netengine.composition.plan;

import org.jspecify.annotations.NullMarked;
