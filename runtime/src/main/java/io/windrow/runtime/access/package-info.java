/** Who may do what: tokens, their roles, and the role that each statement needs. */
@NullMarked
package io.windrow.runtime.access;

import org.jspecify.annotations.NullMarked;
