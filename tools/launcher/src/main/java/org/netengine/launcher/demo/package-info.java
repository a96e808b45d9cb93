/** The firewall example on an emulated network, with a report of what happened to each packet. */
@NullMarked
package org.netengine.launcher.demo;

import org.jspecify.annotations.NullMarked;
