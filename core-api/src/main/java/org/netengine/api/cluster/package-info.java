/**
 * Several engines that serve one network. Provided by core-cluster; a lone engine has none of it.
 */
@NullMarked
package org.netengine.api.cluster;

import org.jspecify.annotations.NullMarked;
