/** The read-only web page, its JSON routes, the metrics and the health check. */
@NullMarked
package org.netengine.management.web;

import org.jspecify.annotations.NullMarked;
