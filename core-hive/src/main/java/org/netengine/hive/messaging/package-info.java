/**
 * Letters that take effect once and in order. A sender keeps each until it has a receipt, and never
 * has two with a cell in common under way unless they are in one batch. So the numbers of one
 * sender's letters to one cell rise, and a receiver knows a repeat by remembering one number.
 */
@NullMarked
package org.netengine.hive.messaging;

import org.jspecify.annotations.NullMarked;
