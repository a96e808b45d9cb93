/** Where messages come from that no handler emitted, and where commands go. */
@NullMarked
package org.netengine.hive.driver;

import org.jspecify.annotations.NullMarked;
