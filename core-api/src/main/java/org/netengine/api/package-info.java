/**
 * The map of the core. Its bundles meet only through the services in these packages:
 *
 * <ul>
 *   <li>{@code network}: the event loop, and the switches and modules attached to it
 *   <li>{@code routing}: each reply and error back to whoever asked
 *   <li>{@code spec}: a composition specification as a value
 *   <li>{@code composition}: loading a specification, and what came of it
 *   <li>{@code topology}: the switches, links and hosts
 *   <li>{@code paths}: end-to-end rules
 *   <li>{@code forwarding}: what the composition does with whole sets of packets
 *   <li>{@code flows}: end-to-end flows, queries and invariants
 *   <li>{@code state}: journals that outlive a crash
 *   <li>{@code cluster}: what several engines share
 *   <li>{@code hive}: modules that a cluster distributes
 *   <li>{@code plugin}: services that others may add
 * </ul>
 */
@NullMarked
package org.netengine.api;

import org.jspecify.annotations.NullMarked;
