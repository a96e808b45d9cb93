/**
 * Gives paths labels that few wildcard rules can forward. Start at {@link
 * org.netengine.labels.Labeller}.
 */
@NullMarked
package org.netengine.labels;

import org.jspecify.annotations.NullMarked;
