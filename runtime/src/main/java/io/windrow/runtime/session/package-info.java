/** What a caller's statements share: the database in use and the variables. */
@NullMarked
package io.windrow.runtime.session;

import org.jspecify.annotations.NullMarked;
