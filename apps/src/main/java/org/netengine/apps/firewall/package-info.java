/** A stateless firewall that reads its rules from a file. */
@NullMarked
package org.netengine.apps.firewall;

import org.jspecify.annotations.NullMarked;
