/**
 * Reads and writes that go to other nodes. Those for one node travel together, and no read starts
 * an actor.
 */
@NullMarked
package io.windrow.sharding.remote;

import org.jspecify.annotations.NullMarked;
