/**
 * One application on one engine is a {@link org.netengine.hive.Hive}. Its parts:
 *
 * <ul>
 *   <li>{@code model}: handlers, the cells that a message maps to, and transactions
 *   <li>{@code post}: letters that arrive once and in order, whatever moves or fails
 *   <li>{@code bee}: who owns which cells, their backups, merges and migrations
 *   <li>{@code driver}: the switches, as sources of events and takers of commands
 *   <li>{@code insight}: the counts, and the placement and diagnosis that follow from them
 *   <li>{@code service}: the module that a specification names
 *   <li>{@code memory}: a lone engine's stand-in for a cluster, and a simulated cluster
 * </ul>
 */
@NullMarked
package org.netengine.hive;

import org.jspecify.annotations.NullMarked;
