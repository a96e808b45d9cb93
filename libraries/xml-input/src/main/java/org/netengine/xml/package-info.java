/**
 * Reads XML files that people wrote. {@code SourceText} decodes the bytes, and {@code
 * VocabularyFilter} checks names and limits while JAXB binds the {@code Tag}s. Each step notes its
 * {@code Problems} and goes on, so that one run reports them all.
 */
@NullMarked
package org.netengine.xml;

import org.jspecify.annotations.NullMarked;
