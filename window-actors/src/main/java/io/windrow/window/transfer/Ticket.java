package io.windrow.window.transfer;

import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.ShardMessage;
import org.apache.pekko.actor.typed.ActorRef;

/** Stands in for a large message, which its receiver pulls from the sender's depot. */
public record Ticket(ActorRef<Depot.Pull> depot, long id) implements ShardMessage, Cbor {}
