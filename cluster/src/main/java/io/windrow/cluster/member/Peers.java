package io.windrow.cluster.member;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.transfer.Asking;
import io.windrow.window.transfer.Depot;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;

/**
 * Calls from one node to another, by topic. A call fails when its peer is no longer in the cluster.
 */
public final class Peers {
  private static final String NAME = "peers";
  private static final Duration WATCH_INTERVAL = Duration.ofMillis(250);

  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Call(String topic, byte[] payload, ActorRef<Reply> replyTo) implements ShardMessage, Cbor {
    @Override
    public long bytes() {
      return payload.length;
    }
  }

  private record Open(Member peer, CompletableFuture<Reply> reply) {}

  private final ActorSystem<?> system;
  private final Members members;
  private final Depot depot;
  private final Map<String, UnaryOperator<byte[]>> handlers = new ConcurrentHashMap<>();
  private final Set<Open> waiting = ConcurrentHashMap.newKeySet();

  /**
   * Handlers block. Each of a peer's statements has at most one call here, which bounds the
   * threads.
   */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-peer-%d").build());

  public Peers(ActorSystem<?> system, Members members, Depot depot) {
    this.system = system;
    this.members = members;
    this.depot = depot;
    system.systemActorOf(
        depot.receiving(
            Behaviors.<Call>receiveMessage(
                call -> {
                  threads.execute(() -> depot.reply(call.replyTo(), answer(call)));
                  return Behaviors.same();
                })),
        NAME,
        Props.empty());
    system
        .scheduler()
        .scheduleWithFixedDelay(
            WATCH_INTERVAL,
            WATCH_INTERVAL,
            this::failCallsToTheDeparted,
            system.executionContext());
    system.classicSystem().registerOnTermination((Runnable) threads::shutdownNow);
  }

  /** Register every topic before the node joins. */
  public void serve(String topic, UnaryOperator<byte[]> handler) {
    handlers.put(topic, handler);
  }

  private Reply answer(Call call) {
    try {
      return Reply.of(
          List.of(requireNonNull(handlers.get(call.topic()), call.topic()).apply(call.payload())));
    } catch (RuntimeException e) {
      return Reply.failure(e);
    }
  }

  public List<Member> others() {
    return members.others();
  }

  /** The others that are up, and that answer. */
  public List<Member> reachable() {
    return others().stream()
        .filter(member -> member.status().equals(MemberStatus.up()) && members.isReachable(member))
        .toList();
  }

  /** The reply, or nothing if the peer has gone meanwhile. */
  public CompletableFuture<Optional<byte[]>> call(
      Member peer, String topic, byte[] payload, Duration timeout) {
    CompletableFuture<Reply> reply = ask(members.actorOn(peer, NAME), topic, payload, timeout);
    Open open = new Open(peer, reply);
    waiting.add(open);
    return reply
        .whenComplete((done, failure) -> waiting.remove(open))
        .thenApply(done -> done.orThrow().stream().findFirst());
  }

  /** The reply of whichever node has the address in this id, be it a member or not. */
  public CompletableFuture<byte[]> callAddress(String id, String topic, Duration timeout) {
    return ask(members.actorOn(id, NAME), topic, new byte[0], timeout)
        .thenApply(reply -> reply.orThrow().get(0));
  }

  private CompletableFuture<Reply> ask(
      ActorRef<ShardMessage> door, String topic, byte[] payload, Duration timeout) {
    return Asking.<ShardMessage, Reply>ask(
            system, door, replyTo -> depot.wrap(new Call(topic, payload, replyTo)), timeout)
        .thenCompose(depot::unwrap);
  }

  /** The replies of those among the peers that are still there. It blocks. */
  public List<byte[]> callAll(List<Member> peers, String topic, byte[] payload, Duration timeout) {
    return peers.stream().map(peer -> call(peer, topic, payload, timeout)).toList().stream()
        .flatMap(reply -> Waiting.join(reply).stream())
        .toList();
  }

  private void failCallsToTheDeparted() {
    waiting.stream()
        .filter(open -> !members.present().contains(open.peer()))
        .forEach(
            open -> {
              open.reply().complete(Reply.DONE);
            });
  }
}
