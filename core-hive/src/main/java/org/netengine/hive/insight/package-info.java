/** What is counted, and the placement and the diagnosis that follow from it. */
@NullMarked
package org.netengine.hive.insight;

import org.jspecify.annotations.NullMarked;
