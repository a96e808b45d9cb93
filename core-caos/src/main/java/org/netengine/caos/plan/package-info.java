/** What a composition means on one switch: who is consulted, and how their verdicts combine. */
@NullMarked
package org.netengine.caos.plan;

import org.jspecify.annotations.NullMarked;
