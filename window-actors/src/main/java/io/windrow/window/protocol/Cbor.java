package io.windrow.window.protocol;

/** Marks what is sent between nodes or persisted, with Jackson CBOR. */
public interface Cbor {}
