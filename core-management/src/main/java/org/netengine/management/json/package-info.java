/** The documents of the web routes and of {@code --json}. docs/web.md lists their fields. */
@NullMarked
package org.netengine.management.json;

import org.jspecify.annotations.NullMarked;
