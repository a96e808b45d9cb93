/**
 * The {@code netide:} commands of the Karaf console. Karaf finds them and injects their services.
 */
@NullMarked
package org.netengine.management.shell;

import org.jspecify.annotations.NullMarked;
