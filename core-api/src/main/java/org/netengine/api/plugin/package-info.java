/** Plug-in points. Register an OSGi service under one of these interfaces and the core uses it. */
@NullMarked
package org.netengine.api.plugin;

import org.jspecify.annotations.NullMarked;
