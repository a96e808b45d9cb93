package org.netengine.routing;

import org.netengine.api.routing.ReplyHandler;

/** Who takes an answer, and the XID that they expect on it. */
record Sender(ReplyHandler handler, int xid) {}
