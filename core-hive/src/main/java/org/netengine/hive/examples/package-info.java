/** The applications that come with the engine. They use nothing but the API. */
@NullMarked
package org.netengine.hive.examples;

import org.jspecify.annotations.NullMarked;
