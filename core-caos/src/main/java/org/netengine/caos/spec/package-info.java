/**
 * Reads composition specifications. {@code SourceText} decodes the bytes, {@code VocabularyFilter}
 * checks names and limits while JAXB binds the {@code Tags}, and the readers turn those into
 * values. Each step notes its {@code Problems} and goes on, so that one run reports them all.
 */
@NullMarked
package org.netengine.caos.spec;

import org.jspecify.annotations.NullMarked;
