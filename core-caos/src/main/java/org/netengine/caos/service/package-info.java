/** The bundle's face to Karaf: what runs off the event loop, and the services that come and go. */
@NullMarked
package org.netengine.caos.service;

import org.jspecify.annotations.NullMarked;
