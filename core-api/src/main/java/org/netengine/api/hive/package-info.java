/**
 * Modules that are written as if for one engine, and that a cluster distributes. Start at {@link
 * org.netengine.api.hive.HiveApplication}. Run by core-hive.
 */
@NullMarked
package org.netengine.api.hive;

import org.jspecify.annotations.NullMarked;
