/**
 * What the modules that forward over many paths share: the links, the hosts and their address
 * resolution.
 */
@NullMarked
package org.netengine.apps.fabric;

import org.jspecify.annotations.NullMarked;
