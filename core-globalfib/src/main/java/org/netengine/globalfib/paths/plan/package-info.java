/**
 * Decides where packets go. {@code Conflicts} cuts each input's rules into {@code Piece}s that have
 * one meaning each, and the {@code Planner} keeps a route for every piece.
 */
@NullMarked
package org.netengine.globalfib.paths.plan;

import org.jspecify.annotations.NullMarked;
