package io.windrow.window.protocol;

/** The {@link Entries} for one shard. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Parcel(int shard, byte[] entries) {}
