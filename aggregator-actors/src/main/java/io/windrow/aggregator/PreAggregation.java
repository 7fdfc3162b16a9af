package io.windrow.aggregator;

import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.execution.frame.LongFrames;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.request.WindowFragment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.DispatcherSelector;

/**
 * Makes a node's window fragments hand their long frames over. A key whose frames are short keeps
 * nothing.
 */
public final class PreAggregation {
  /**
   * A scan lists its rows. Without buckets, a longer frame is still streamed rather than listed.
   */
  private static final int MOST_LISTED_ROWS = 1 << 14;

  /** How much a plan is worth building for. */
  public enum Demand {
    /** It serves one call. */
    ONCE,
    DEPLOYED,
    /** Its author has said that its windows are long. */
    HINTED
  }

  private final Settings settings;
  private final Ledger ledger;
  private final List<? extends Consumer<LongFrame>> aggregators;
  private final AtomicInteger turn = new AtomicInteger();

  PreAggregation(Settings settings, List<? extends Consumer<LongFrame>> aggregators) {
    this.settings = settings;
    this.aggregators = aggregators;
    ledger = new Ledger(settings.mostBytes());
  }

  /** Starts the aggregator actors. */
  public static PreAggregation start(ActorSystem<?> system) {
    Settings settings = Settings.of(system.settings().config());
    List<Consumer<LongFrame>> aggregators = new ArrayList<>();
    for (int i = 0; i < Runtime.getRuntime().availableProcessors(); i++) {
      ActorRef<AggregatorActor.Message> actor =
          system.systemActorOf(
              AggregatorActor.create(settings.reviewInterval()),
              "aggregator-" + i,
              DispatcherSelector.fromConfig(Settings.PATH + ".dispatcher"));
      aggregators.add(frame -> actor.tell(new AggregatorActor.CatchUp(frame)));
    }
    return new PreAggregation(settings, aggregators);
  }

  public Ledger ledger() {
    return ledger;
  }

  /** A fragment with the same results. */
  public Fragment accelerate(Fragment fragment, Demand demand) {
    if (!(fragment instanceof WindowFragment scanning)) {
      return fragment;
    }
    List<Window> windows =
        IntStream.range(0, scanning.frames().size())
            .mapToObj(frame -> new Window(scanning, frame))
            .toList();
    BitSet kept = new BitSet();
    windows.forEach(
        window ->
            kept.set(
                window.number, settings.enabled() && demand != Demand.ONCE && window.isReusable()));
    int longRows = Math.max(1, settings.longFrameRows() / (demand == Demand.HINTED ? 4 : 1));
    return (history, input) ->
        scanning.evaluate(
            history,
            input,
            new LongFrames() {
              @Override
              public int mostScanned(int frame) {
                LiveHistory live = history.live();
                boolean followed =
                    live != null && live.changes().follower(windows.get(frame)) != null;
                return !kept.get(frame) ? MOST_LISTED_ROWS : followed ? 0 : longRows;
              }

              @Override
              public boolean write(int frame, Probe current, RowWriter out) {
                history.sawLongFrame();
                LiveHistory live = history.live();
                return (kept.get(frame) && live != null)
                    ? longFrame(windows.get(frame), live).write(history, current, out)
                    : stream(windows.get(frame), history, current, out);
              }
            });
  }

  private LongFrame longFrame(Window window, LiveHistory history) {
    ChangeFeed.Follower known = history.changes().follower(window);
    return (LongFrame)
        (known != null
            ? known
            : history
                .changes()
                .follow(
                    window,
                    () ->
                        new LongFrame(
                            window,
                            history,
                            settings,
                            ledger,
                            aggregators.get(
                                Math.floorMod(turn.getAndIncrement(), aggregators.size())))));
  }

  private static boolean stream(Window window, KeyHistory history, Probe current, RowWriter out) {
    try (MergedRows rows = new MergedRows(window, history, null)) {
      return new FrameWalk(window, rows, current).write(null, out);
    }
  }
}
