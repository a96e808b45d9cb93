/** Hive applications as modules of a running engine. */
@NullMarked
package org.netengine.hive.service;

import org.jspecify.annotations.NullMarked;
