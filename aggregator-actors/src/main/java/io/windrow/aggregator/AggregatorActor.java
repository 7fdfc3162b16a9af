package io.windrow.aggregator;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.pekko.actor.NoSerializationVerificationNeeded;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** Builds for its share of a node's long frames. A frame is in its mailbox at most once. */
final class AggregatorActor {
  sealed interface Message extends NoSerializationVerificationNeeded {}

  record CatchUp(LongFrame frame) implements Message {}

  private record Review() implements Message {}

  private AggregatorActor() {}

  @SuppressWarnings("ModifiedButNotUsed") // a review reads the frames
  static Behavior<Message> create(Duration reviewInterval) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(new Review(), reviewInterval);
          Set<LongFrame> frames = new HashSet<>();
          return Behaviors.receiveMessage(
              message -> {
                if (!(message instanceof CatchUp catchUp)) {
                  frames.removeIf(frame -> !frame.review());
                } else if (catchUp.frame().catchUp()) {
                  frames.add(catchUp.frame());
                } else {
                  frames.remove(catchUp.frame());
                }
                return Behaviors.same();
              });
        });
  }
}
