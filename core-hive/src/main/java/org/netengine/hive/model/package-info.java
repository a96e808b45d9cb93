/** An application's handlers, the cells that they need, and their transactions. */
@NullMarked
package org.netengine.hive.model;

import org.jspecify.annotations.NullMarked;
