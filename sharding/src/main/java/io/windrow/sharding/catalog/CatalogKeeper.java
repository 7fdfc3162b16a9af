package io.windrow.sharding.catalog;

import io.windrow.window.protocol.Cbor;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.persistence.typed.PersistenceId;
import org.apache.pekko.persistence.typed.RecoveryCompleted;
import org.apache.pekko.persistence.typed.RecoveryFailed;
import org.apache.pekko.persistence.typed.javadsl.CommandHandlerWithReply;
import org.apache.pekko.persistence.typed.javadsl.EventHandler;
import org.apache.pekko.persistence.typed.javadsl.EventSourcedBehaviorWithEnforcedReplies;
import org.apache.pekko.persistence.typed.javadsl.RetentionCriteria;
import org.apache.pekko.persistence.typed.javadsl.SignalHandler;

/**
 * The cluster singleton through which the catalog changes. It takes a change only if it was made
 * against the current version, persists it, and then publishes the entries.
 */
final class CatalogKeeper
    extends EventSourcedBehaviorWithEnforcedReplies<
        CatalogKeeper.Propose, CatalogKeeper.Changed, CatalogKeeper.Contents> {
  record Propose(long baseVersion, Changed change, ActorRef<Verdict> replyTo) implements Cbor {}

  record Verdict(boolean accepted, long version) implements Cbor {}

  record Changed(long version, Map<Long, String> puts, List<Long> removals) implements Cbor {}

  /** The objects by id, each as {@link CatalogCodec} writes it. */
  record Contents(long version, Map<Long, String> objects) implements Cbor {}

  private static final int EVENTS_PER_SNAPSHOT = 1_000;

  private final Consumer<Contents> publisher;
  private final Consumer<Throwable> onUnreadable;

  private CatalogKeeper(Consumer<Contents> publisher, Consumer<Throwable> onUnreadable) {
    super(
        PersistenceId.ofUniqueId("catalog"),
        SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(5), 0.2));
    this.publisher = publisher;
    this.onUnreadable = onUnreadable;
  }

  static Behavior<Propose> create(Consumer<Contents> publisher, Consumer<Throwable> onUnreadable) {
    return Behaviors.setup(actor -> new CatalogKeeper(publisher, onUnreadable));
  }

  @Override
  public Contents emptyState() {
    return new Contents(0, Map.of());
  }

  @Override
  public CommandHandlerWithReply<Propose, Changed, Contents> commandHandler() {
    return (contents, proposal) -> {
      Changed change = proposal.change();
      return proposal.baseVersion() != contents.version()
          ? Effect().reply(proposal.replyTo(), new Verdict(false, contents.version()))
          : Effect()
              .persist(change)
              .thenRun(publisher::accept)
              .thenReply(proposal.replyTo(), changed -> new Verdict(true, changed.version()));
    };
  }

  @Override
  public EventHandler<Contents, Changed> eventHandler() {
    return (contents, change) -> {
      Map<Long, String> objects = new HashMap<>(contents.objects());
      objects.putAll(change.puts());
      change.removals().forEach(objects::remove);
      return new Contents(change.version(), objects);
    };
  }

  @Override
  public SignalHandler<Contents> signalHandler() {
    return newSignalHandlerBuilder()
        .onSignal(RecoveryCompleted.instance(), publisher)
        .onSignal(
            RecoveryFailed.class, (contents, failed) -> onUnreadable.accept(failed.getFailure()))
        .build();
  }

  @Override
  @SuppressWarnings(
      "deprecation") // the number of snapshots to keep is one by default only in later releases
  public RetentionCriteria retentionCriteria() {
    return RetentionCriteria.snapshotEvery(EVENTS_PER_SNAPSHOT, 1).withDeleteEventsOnSnapshot();
  }
}
