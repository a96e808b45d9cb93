/** How values read, on the console and on the web page. */
@NullMarked
package org.netengine.management.text;

import org.jspecify.annotations.NullMarked;
