/** Playing the switch to a module: what becomes of each command and request that it sends. */
@NullMarked
package org.netengine.caos.command;

import org.jspecify.annotations.NullMarked;
