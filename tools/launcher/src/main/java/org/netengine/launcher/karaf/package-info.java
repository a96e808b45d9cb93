/** The part of the launcher that lives in Karaf's class loader. It sees only Karaf and the JDK. */
@NullMarked
package org.netengine.launcher.karaf;

import org.jspecify.annotations.NullMarked;
