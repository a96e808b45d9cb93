/** What the switches do with whole sets of packets, for those who reason about the network. */
@NullMarked
package org.netengine.api.forwarding;

import org.jspecify.annotations.NullMarked;
