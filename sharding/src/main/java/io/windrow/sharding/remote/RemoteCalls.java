package io.windrow.sharding.remote;

import io.windrow.cluster.lease.Picture;
import io.windrow.cluster.member.Members;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.window.protocol.Reply;
import io.windrow.window.protocol.ShardMessage;
import io.windrow.window.shard.ShardContext;
import io.windrow.window.transfer.Depot;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/**
 * Sends calls to other nodes, and answers theirs. A frame is its sort, the ids of both nodes, and
 * its calls or replies. Thread-safe.
 */
public final class RemoteCalls<C extends ShardMessage> {

  private static final Duration REVIEW_INTERVAL = Duration.ofMillis(50);

  /** Remoting drops frames over 256 KiB. A larger reply waits in the depot. */
  static final int MOST_FRAME_BYTES = 224 << 10;

  private static final int CALLS = 0;

  /** The answer to a frame of calls. */
  private static final int FIRST_REPLIES = 1;

  private static final int LATER_REPLIES = 2;

  /** Is told what becomes of a call, on any thread. */
  public interface Caller {
    void replied(Reply reply);

    /** The node has fallen silent. Its reply may still come. */
    void overdue();

    /** No reply will come. */
    void expired();
  }

  /** Answers the calls of other nodes. */
  @FunctionalInterface
  public interface Server<C> {
    CompletableFuture<Reply> answer(int shard, C call, Reservation memory);
  }

  private final ActorSystem<?> system;
  private final Members members;
  private final Supplier<Picture> picture;
  private final ShardContext context;
  private final Server<C> server;
  private final CallKind<C> kind;
  private final long timeoutNanos;
  private final Map<String, Link> links = new ConcurrentHashMap<>();
  private final Map<String, ActorRef<byte[]>> doors = new ConcurrentHashMap<>();
  private final Map<String, LateReplies> late = new ConcurrentHashMap<>();
  private final LongAdder calls = new LongAdder();
  private final LongAdder frames = new LongAdder();

  public RemoteCalls(
      ActorSystem<?> system,
      CallKind<C> kind,
      Members members,
      Supplier<Picture> picture,
      ShardContext context,
      Server<C> server) {
    this.kind = kind;
    this.system = system;
    this.members = members;
    this.picture = picture;
    this.context = context;
    this.server = server;
    timeoutNanos = system.settings().config().getDuration(kind.timeoutSetting()).toNanos();
    if (context.hosting().isClustered()) {
      system.systemActorOf(
          Behaviors.<byte[]>receiveMessage(
              frame -> {
                system.executionContext().execute(() -> receive(new ByteSource(frame)));
                return Behaviors.same();
              }),
          kind.name(),
          Props.empty());
      system
          .scheduler()
          .scheduleWithFixedDelay(
              REVIEW_INTERVAL, REVIEW_INTERVAL, this::review, system.executionContext());
    }
  }

  /** Whether the call is small enough to travel with others. */
  public static boolean takes(ShardMessage call) {
    return call.bytes() < Link.FULL_BYTES;
  }

  /** False once the node has been silent for a fraction of a second. */
  public boolean answers(String node) {
    long now = System.nanoTime();
    return link(node).answers(now, picture.get().hasSpoken(node, now, Link.SILENCE_NANOS));
  }

  public void send(String node, int shard, C call, Caller caller) {
    calls.increment();
    link(node).send(shard, out -> kind.put().accept(call, out), caller, System.nanoTime());
  }

  /** How many calls this node has sent. */
  public long calls() {
    return calls.sum();
  }

  /** In how many messages. */
  public long frames() {
    return frames.sum();
  }

  private Link link(String node) {
    Link known = links.get(node);
    return known != null
        ? known
        : links.computeIfAbsent(
            node,
            unused ->
                new Link(
                    header(CALLS, members.selfId(), node).toArray(),
                    frame -> {
                      frames.increment();
                      door(node).tell(frame);
                    },
                    system.executionContext()));
  }

  private ActorRef<byte[]> door(String node) {
    return doors.computeIfAbsent(node, unused -> members.actorOn(node, kind.name()));
  }

  private static ByteSink header(int sort, String caller, String callee) {
    ByteSink out = new ByteSink(512);
    out.putByte(sort);
    out.putText(caller);
    out.putText(callee);
    return out;
  }

  private void receive(ByteSource in) {
    int sort = in.getByte();
    String caller = in.getText();
    String callee = in.getText();
    if (sort == CALLS) {
      serve(in, caller, callee);
      return;
    }
    Link link = link(callee);
    link.heard(System.nanoTime());
    if (sort == FIRST_REPLIES) {
      link.flush();
    }
    while (in.hasMore()) {
      Caller waiting = link.take(in.getLong());
      Reply reply = Wire.getReply(in, () -> members.actorOn(callee, Depot.NAME));
      if (waiting != null) {
        waiting.replied(reply);
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome becomes the reply
  private void serve(ByteSource in, String caller, String callee) {
    ByteSink ready = header(FIRST_REPLIES, caller, callee);
    while (in.hasMore()) {
      long id = in.getLong();
      Reservation memory = context.budget().open();
      CompletableFuture<Reply> reply =
          server
              .answer(in.getVarInt(), kind.get().apply(in, system.ignoreRef()), memory)
              .exceptionally(Reply::failure);
      if (reply.isDone() && ready.size() + reply.join().bytes() < MOST_FRAME_BYTES) {
        ready.putLong(id);
        Wire.put(reply.join(), ready);
        memory.close();
      } else {
        reply.thenAccept(
            done -> {
              late(caller)
                  .add(
                      id,
                      done.bytes() < MOST_FRAME_BYTES
                          ? done
                          : Reply.behind(context.depot().park(done)));
              memory.close();
            });
      }
    }
    door(caller).tell(ready.toArray());
  }

  private LateReplies late(String caller) {
    return late.computeIfAbsent(
        caller,
        unused ->
            new LateReplies(
                header(LATER_REPLIES, caller, members.selfId()).toArray(),
                frame -> door(caller).tell(frame),
                system.executionContext()));
  }

  private void review() {
    long now = System.nanoTime();
    Picture known = picture.get();
    links.forEach(
        (node, link) ->
            link.review(now, known.hasSpoken(node, now, Link.SILENCE_NANOS), timeoutNanos)
                .forEach(Runnable::run));
    if (!known.nodes().containsAll(doors.keySet()) || !known.nodes().containsAll(links.keySet())) {
      Set<String> present = members.all().stream().map(Members::idOf).collect(Collectors.toSet());
      links
          .entrySet()
          .removeIf(link -> !present.contains(link.getKey()) && link.getValue().isIdle());
      doors.keySet().retainAll(present);
      late.keySet().retainAll(present);
    }
  }
}
