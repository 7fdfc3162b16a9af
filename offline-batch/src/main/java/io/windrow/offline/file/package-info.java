/**
 * Users' files: which ones a statement may touch, their formats and options, and the one reader and
 * writer that every mode uses.
 */
@NullMarked
package io.windrow.offline.file;

import org.jspecify.annotations.NullMarked;
