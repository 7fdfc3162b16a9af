/**
 * What generated classes implement. Their instances hold no state, so plans and threads share them.
 */
@NullMarked
package io.windrow.execution.code;

import org.jspecify.annotations.NullMarked;
