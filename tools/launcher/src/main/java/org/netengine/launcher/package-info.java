/** The {@code netengine} command: one class for each subcommand. */
@NullMarked
package org.netengine.launcher;

import org.jspecify.annotations.NullMarked;
