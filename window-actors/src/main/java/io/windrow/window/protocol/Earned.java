package io.windrow.window.protocol;

/** Starts the entity of the key that it is sent to. */
public record Earned() implements ShardMessage, Cbor {}
