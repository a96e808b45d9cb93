/** What each module believes a switch to hold: its private rules, groups, meters and settings. */
@NullMarked
package org.netengine.caos.tables;

import org.jspecify.annotations.NullMarked;
