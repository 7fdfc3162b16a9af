/** The HTTP API on Pekko HTTP. Routes only decode, ask the node, and encode. */
@NullMarked
package io.windrow.http;

import org.jspecify.annotations.NullMarked;
