package io.windrow.cluster.lease;

import com.google.common.collect.Maps;
import com.typesafe.config.Config;
import io.windrow.cluster.member.Members;
import io.windrow.cluster.member.Shortages;
import io.windrow.window.protocol.Cbor;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;
import org.jspecify.annotations.Nullable;

/**
 * Asks all members several times a second. Their answers keep this node's {@link Tenure}, its
 * {@link Picture} of the others, and their {@link Shortages}.
 */
public final class Quorum {
  private static final String NAME = "quorum";
  private static final Duration INTERVAL = Duration.ofMillis(200);
  private static final long SILENCE_NANOS = Duration.ofMillis(2_500).toNanos();

  /**
   * Failure detection takes longer than this, so a lease has run out by the time that its node is
   * given up.
   */
  private static final Duration LEASE_BEYOND_STABLE = Duration.ofSeconds(1);

  sealed interface Message {}

  private record Tick() implements Message, NoSerializationVerificationNeeded {}

  record Ping(String from, long sentAt, ActorRef<Message> replyTo) implements Message, Cbor {}

  record Pong(
      Tenure.Answer answer, boolean ailing, Holdings holdings, List<Shortages.Room> shortages)
      implements Message, Cbor {}

  /** {@code pong} is null for a member that is new, and has not answered yet. */
  private record Heard(@Nullable Pong pong, long at) {}

  private final Members members;
  private final Hosting hosting;
  private final Tenure tenure;
  private final Shortages shortages;
  private final Map<String, Heard> heard = new HashMap<>();
  private final AtomicBoolean tickDue = new AtomicBoolean();
  private volatile Supplier<Holdings> holdings = () -> Holdings.NONE;
  private volatile Picture picture = Picture.EMPTY;
  private volatile boolean troubled;
  private volatile boolean stalled;

  /** An empty list has no majority, so there is no lease until they are known. */
  private volatile List<List<String>> electorates = List.of(List.of());

  public Quorum(ActorSystem<?> system, Members members, Hosting hosting, Shortages shortages) {
    this.shortages = shortages;
    this.members = members;
    this.hosting = hosting;
    tenure = new Tenure(lease(system.settings().config()).toNanos(), hosting::claims);
    if (hosting.isClustered()) {
      warmUp(SerializationExtension.get(system));
      ActorRef<Message> ref =
          system.systemActorOf(
              Behaviors.<Message>setup(
                  actor ->
                      Behaviors.withTimers(
                          timers -> {
                            timers.startTimerWithFixedDelay(new Tick(), INTERVAL);
                            return Behaviors.receiveMessage(
                                message -> receive(message, actor.getSelf()));
                          })),
              NAME,
              DispatcherSelector.fromConfig("windrow.cluster.dispatcher"));
      hosting.onClaim(
          () -> {
            if (!tickDue.getAndSet(true)) {
              ref.tell(new Tick());
            }
          });
    }
  }

  private static Duration lease(Config config) {
    return config.getDuration("windrow.cluster.stable-after").plus(LEASE_BEYOND_STABLE);
  }

  /** How long the lease of a node with a slow clock may last. */
  public static Duration longestLease(Config config) {
    return Duration.ofNanos((long) (Tenure.DRIFT * (double) lease(config).toNanos()));
  }

  /** From now on, this node's lease also needs a majority of each of these lists. */
  public void needsMajorities(List<List<String>> lists) {
    electorates = lists;
  }

  /** Loading the serializer takes so long that a new member would seem to have fallen silent. */
  private static void warmUp(Serialization serialization) {
    Pong pong =
        new Pong(
            new Tenure.Answer("", 0, false, false, Set.of(), Set.of(), Set.of()),
            false,
            Holdings.NONE,
            List.of());
    serialization.deserialize(serialization.serialize(pong).get(), Pong.class).get();
  }

  /** Says what this node tells the others from now on. */
  public void report(Supplier<Holdings> own) {
    holdings = own;
  }

  /** It leaves out the nodes that have been silent for some seconds. */
  public Picture picture() {
    return picture;
  }

  /** The incarnation of a shard's binlog, wherever it runs, or 0 if it is not known to run. */
  public long binlog(int shard) {
    Picture.Owner owner = picture.owner(shard);
    return owner == null ? 0 : owner.incarnation();
  }

  /**
   * Whether a node is silent, its shards have no new home yet, or the journal fails. A call that is
   * slow then is unlikely to succeed.
   */
  public boolean isTroubled() {
    return troubled || !hosting.holdsLease();
  }

  /**
   * The same, unless all shards have an owner that answers. A node that has just joined may be
   * silent for a while.
   */
  public boolean stallsShards() {
    return stalled || !hosting.holdsLease();
  }

  private Tenure.View view() {
    return new Tenure.View(
        members.selfId(),
        members.voting().stream().map(Members::idOf).toList(),
        members.present().stream().map(Members::idOf).collect(Collectors.toSet()),
        members.admitted().stream().map(Members::idOf).collect(Collectors.toSet()),
        electorates);
  }

  private Behavior<Message> receive(Message message, ActorRef<Message> self) {
    Tenure.View view = view();
    long now = System.nanoTime();
    if (message instanceof Ping ping) {
      ping.replyTo()
          .tell(
              new Pong(
                  tenure.answer(view, ping.from(), ping.sentAt(), now),
                  hosting.isAiling(),
                  holdings.get(),
                  shortages.here()));
      return Behaviors.same();
    }
    if (message instanceof Pong pong) {
      heard.put(pong.answer().from(), new Heard(pong, now));
      tenure.heard(view, pong.answer(), now);
    } else {
      tickDue.set(false);
      tenure.asking(view, now);
      members
          .admitted()
          .forEach(
              member ->
                  members.<Message>actorOn(member, NAME).tell(new Ping(view.self(), now, self)));
      reviewShortages();
    }
    hosting.leaseUntil(tenure.leaseEnd(view, now));
    review(view, now);
    return Behaviors.same();
  }

  private void reviewShortages() {
    Map<Shortages.Room, String> nodes = new EnumMap<>(Shortages.Room.class);
    for (Member member : members.others()) {
      Heard last = heard.get(Members.idOf(member));
      if (last != null && last.pong() != null) {
        last.pong()
            .shortages()
            .forEach(room -> nodes.putIfAbsent(room, Members.nameOf(member.address())));
      }
    }
    shortages.heard(nodes);
  }

  private void review(Tenure.View view, long now) {
    heard.keySet().retainAll(view.admitted());
    view.voters().forEach(voter -> heard.putIfAbsent(voter, new Heard(null, now)));
    Map<String, Heard> fresh = Maps.filterValues(heard, last -> now - last.at() < SILENCE_NANOS);
    Map<String, Pong> pongs = new HashMap<>();
    fresh.forEach(
        (node, last) -> Optional.ofNullable(last.pong()).ifPresent(pong -> pongs.put(node, pong)));
    Picture next =
        new Picture(
            Maps.transformValues(pongs, Pong::holdings), Maps.transformValues(fresh, Heard::at));
    picture = next;
    boolean ailing = pongs.values().stream().anyMatch(Pong::ailing);
    boolean homeless =
        IntStream.range(0, hosting.shards()).anyMatch(shard -> next.owner(shard) == null);
    boolean silent = !fresh.keySet().containsAll(view.voters());
    stalled = ailing || (homeless && (silent || stalled));
    troubled = silent || stalled;
  }
}
