/** Modules in Java: implement {@link App} and start it with {@link RunningApp#start}. */
@NullMarked
package org.netengine.apps.api;

import org.jspecify.annotations.NullMarked;
