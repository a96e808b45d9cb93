/** The management socket, through which tools load a specification and read settings. */
@NullMarked
package org.netengine.management.socket;

import org.jspecify.annotations.NullMarked;
