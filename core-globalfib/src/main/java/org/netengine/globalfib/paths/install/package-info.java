/**
 * Puts routes into the switches. The {@code Compiler} makes {@code Entry}s of them, and the {@code
 * Installer} sends the difference through the {@code PathModule}, in an order that is safe.
 */
@NullMarked
package org.netengine.globalfib.paths.install;

import org.jspecify.annotations.NullMarked;
