package io.windrow.cluster.fence;

import io.windrow.cluster.fence.Simulation.Bug;
import io.windrow.cluster.lease.Tenure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One run of a node with one shard. It drives the real tenure, writer and follower as the actors
 * do, and keeps rows in a list.
 */
final class SimulatedNode {
  static final long LEASE = 4_000;

  final String id;
  final Set<String> voters = new TreeSet<>();
  final Set<String> present = new TreeSet<>();
  final Set<String> admitted = new TreeSet<>();
  boolean crashed;
  long pausedUntil;
  long cutOffUntil;

  private final Simulation cluster;
  private final World world;
  private final Tenure tenure;
  private final double clockRate;
  private long leaseEnd;
  private CompletableFuture<Void> claim;
  private List<Integer> rows;
  private long head;
  private Follower<Note> follower;
  private Owner owner;

  SimulatedNode(String id, Simulation cluster) {
    this.id = id;
    this.cluster = cluster;
    world = cluster.world;
    clockRate = 0.92 + 0.16 * world.random.nextDouble();
    tenure = new Tenure(LEASE, () -> claim == null ? Map.of() : Map.of(0, claim));
    world.after(world.random.nextInt(200), here(this::tick));
  }

  private long clock() {
    return (long) (clockRate * (double) world.now);
  }

  /** The action as this node runs it: after any pause, and never after a crash. */
  Runnable here(Runnable action) {
    return () -> {
      if (world.now < pausedUntil) {
        world.after(pausedUntil - world.now, here(action));
      } else if (!crashed) {
        action.run();
      }
    };
  }

  private void send(SimulatedNode to, Runnable arrival) {
    if (to.equals(this)) {
      world.after(1, here(arrival));
    } else if (world.now >= Math.max(cutOffUntil, to.cutOffUntil)) {
      world.send(to.here(arrival));
    }
  }

  private Tenure.View view() {

    return new Tenure.View(id, List.copyOf(voters), present, admitted, List.of());
  }

  private boolean holdsLease() {
    return leaseEnd > clock();
  }

  private void tick() {
    long askedAt = clock();
    tenure.asking(view(), askedAt);
    for (SimulatedNode other : cluster.nodes) {
      if (admitted.contains(other.id)) {
        send(
            other,
            () -> {
              Tenure.Answer answer = other.tenure.answer(other.view(), id, askedAt, other.clock());
              long committed = other.owner == null ? 0 : other.head;
              other.send(this, () -> heard(answer, committed));
            });
      }
    }
    leaseEnd = tenure.leaseEnd(view(), clock());
    if (owner != null) {
      owner.writer.proceed();
    } else if (follower != null) {
      follower.tick();
    } else if (claim == null && world.random.nextInt(5) == 0) {
      rows = new ArrayList<>(world.snapshot.rows());
      head = world.snapshot.offset();
      follow();
    }
    world.after(200, here(this::tick));
  }

  private void heard(Tenure.Answer answer, long committed) {
    tenure.heard(
        view(),
        cluster.bug != Bug.SUCCESSOR_DOES_NOT_WAIT
            ? answer
            : new Tenure.Answer(
                answer.from(),
                answer.askedAt(),
                answer.confirms(),
                answer.welcomes(),
                answer.claims(),
                Set.of(),
                Set.of()),
        clock());
    leaseEnd = tenure.leaseEnd(view(), clock());
    if (follower != null) {
      follower.heard(committed);
    }
  }

  private void follow() {
    follower =
        new Follower<>(
            Note.EVENTS,
            head,
            new Follower.Copy<>() {
              @Override
              public void apply(long offset, Note note) {
                rows.add(note.row());
                head = offset;
              }

              @Override
              public void readAfter(long offset) {
                Follower<Note> asker = follower;
                world.read(
                    offset,
                    4,
                    stretch ->
                        here(() -> {
                              if (world.chance(0.02)) {
                                asker.readFailed();
                              } else {
                                asker.read(
                                    cluster.bug == Bug.TRIMS_ARE_IGNORED
                                        ? new Stretch(stretch.records(), stretch.reachesEnd(), 0)
                                        : stretch);
                              }
                            })
                            .run());
              }

              @Override
              public void lost(String cause) {
                follower = null;
                cluster.count("copies lost");
              }
            });
  }

  boolean hasClaim() {
    return claim != null;
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isOwn(CompletableFuture<Void> granted) {
    return granted == claim;
  }

  /** The coordinator has given it the shard, perhaps in error. */
  void take() {
    if (claim == null) {
      CompletableFuture<Void> wish = new CompletableFuture<>();
      claim = wish;
      CompletableFuture<Void> unused = wish.thenRun(() -> world.after(1, here(() -> start(wish))));
    }
  }

  private void start(CompletableFuture<Void> granted) {
    if (!isOwn(granted)) {
      return;
    }
    Follower<Note> standby = follower;
    if (standby == null) {
      World.Snapshot recovered = world.recover();
      rows = new ArrayList<>(recovered.rows());
      head = recovered.offset();
      owner = new Owner();
      return;
    }
    Consumer<Boolean> takeOver =
        whole -> {
          standby.stop();
          follower = standby.equals(follower) ? null : follower;
          if (whole && isOwn(granted)) {
            cluster.count("promotions");
            owner = new Owner();
          } else {
            world.after(1, here(() -> start(granted)));
          }
        };
    if (cluster.bug == Bug.PROMOTION_SKIPS_THE_JOURNAL) {
      takeOver.accept(true);
    } else {
      standby.promote(takeOver);
    }
  }

  /** The shard leaves in order, and its copy goes on as a standby. */
  void release() {
    if (claim != null) {
      claim.cancel(false);
      claim = null;
    }
    if (owner != null) {
      owner = null;
      follow();
    }
  }

  void write(int row) {
    if (owner != null && owner.inFlight == null) {
      owner.inFlight = new Note(head, row);
      owner.writer.append(List.of(owner.inFlight));
      owner.writer.proceed();
    }
  }

  void read(Consumer<List<Integer>> answer) {
    if (owner != null) {
      if (holdsLease() || cluster.bug == Bug.OWNER_READS_WITHOUT_LEASE) {
        answer.accept(rows);
      }
    } else if (follower != null && cluster.bug == Bug.STANDBY_ANSWERS_AT_ONCE) {
      answer.accept(rows);
    } else if (follower != null) {
      follower.catchUp(
          level -> {
            if (level) {
              cluster.count("reads of standbys");
              answer.accept(rows);
            }
          });
    }
  }

  /** One run of the journal's actor. */
  private final class Owner implements FencedWriter.Output {
    final FencedWriter writer =
        new FencedWriter(() -> cluster.bug == Bug.WRITER_IGNORES_LEASE || holdsLease(), this);
    long last = world.highest();
    Note inFlight;

    @Override
    public void persist(Object record) {
      long offset = ++last;
      world.write(
          offset,
          record,
          stored ->
              here(() -> {
                    if (equals(owner) && stored) {
                      writer.stored(offset);
                      writer.proceed();
                    } else if (equals(owner)) {
                      owner = new Owner();
                    }
                  })
                  .run());
    }

    @Override
    public void ready() {}

    @Override
    public void committed(long offset) {
      Note note = inFlight;
      inFlight = null;
      rows.add(note.row());
      head = offset;
      cluster.acknowledged.add(note.row());
      cluster.nodes.forEach(
          other ->
              send(
                  other,
                  () ->
                      Optional.ofNullable(other.follower)
                          .ifPresent(standby -> standby.pushed(offset, note))));
      if (world.random.nextInt(20) == 0) {
        world.save(new World.Snapshot(offset, List.copyOf(rows)));
      }
    }
  }
}
