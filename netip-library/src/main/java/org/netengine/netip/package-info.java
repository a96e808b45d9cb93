/** The NetIDE Intermediate Protocol 1.4.1: its messages and their encoding. */
@NullMarked
package org.netengine.netip;

import org.jspecify.annotations.NullMarked;
