/** One plug-in of each kind, to use and to learn from. */
@NullMarked
package org.netengine.apps.plugins;

import org.jspecify.annotations.NullMarked;
