/**
 * The target that flattens all modules' tables into one: deriving its rules, keeping them right,
 * and reading their counters.
 */
@NullMarked
package org.netengine.caos.targets.flat;

import org.jspecify.annotations.NullMarked;
