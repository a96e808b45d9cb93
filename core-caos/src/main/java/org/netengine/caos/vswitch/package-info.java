/**
 * The switch that each module sees: its private rules, groups, meters and settings, and the plan
 * over them.
 */
@NullMarked
package org.netengine.caos.vswitch;

import org.jspecify.annotations.NullMarked;
