package io.windrow.cluster.lease;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A node's lease, and the granting of its claims. Nodes ask each other several times a second, and
 * this is what one of them makes of the questions and answers. Times are those of its own steady
 * clock. For one thread.
 *
 * <p>A node that was paused or cut off cannot know that it was given up. So it serves only for a
 * short time after a majority has confirmed that it is still a member. That is its lease.
 *
 * <p>A claim is the wish to write to one journal. A node shows its claim first, and asks the others
 * afterwards, so of two nodes that claim the same, at least one sees the other, and waits. A node
 * that was given up is not asked. Instead, each member says whose lease it may be upholding, and
 * the claim waits until none upholds that node's.
 */
public final class Tenure {
  /** A lease is taken to last this much longer on another node, whose clock may be slow. */
  static final double DRIFT = 1.2;

  /**
   * The members as a node knows them, by their ids.
   *
   * @param voters those that may hold shards, in the order of their addresses
   * @param present those that have not been given up, and have not left
   * @param admitted the same with those that are on their way out
   * @param electorates further lists of nodes, of each of which a lease needs a majority
   */
  public record View(
      String self,
      List<String> voters,
      Set<String> present,
      Set<String> admitted,
      List<List<String>> electorates) {}

  /**
   * What a member says to a question.
   *
   * @param askedAt by the clock of the node that asked
   * @param confirms whether that node is admitted, which upholds its lease
   * @param welcomes whether it is present too, and so may claim
   * @param claims its own claims, granted or not
   * @param upholds the nodes whose lease it may be upholding, but for those that have left in order
   * @param leftBehind the claims that those had last
   */
  public record Answer(
      String from,
      long askedAt,
      boolean confirms,
      boolean welcomes,
      Set<Integer> claims,
      Set<String> upholds,
      Set<Integer> leftBehind) {}

  private record Wish(int journal, CompletableFuture<Void> claim, long since) {}

  private final long leaseNanos;
  private final Supplier<Map<Integer, CompletableFuture<Void>>> claims;
  private final Map<Integer, Wish> waiting = new TreeMap<>();
  private final Map<String, Answer> answers = new HashMap<>();
  private final Map<String, Long> confirmedAt = new HashMap<>();
  private final Map<String, Long> leavingSince = new HashMap<>();

  /** {@code claims} gives this node's claims, each of which completes when it is granted. */
  public Tenure(long leaseNanos, Supplier<Map<Integer, CompletableFuture<Void>>> claims) {
    this.leaseNanos = leaseNanos;
    this.claims = claims;
  }

  /**
   * All that are admitted are about to be asked, this node too. Their answers count for the claims
   * that show by now.
   */
  public void asking(View view, long now) {
    // A claim that was released is done, so the next one for its journal starts to wait anew.
    waiting.values().removeIf(wish -> wish.claim().isDone());
    claims
        .get()
        .forEach(
            (journal, claim) -> {
              if (!claim.isDone()) {
                waiting.putIfAbsent(journal, new Wish(journal, claim, now));
              }
            });
    confirmedAt.values().removeIf(time -> (double) (now - time) > DRIFT * (double) leaseNanos);
    Sets.difference(view.admitted(), view.present())
        .forEach(member -> leavingSince.putIfAbsent(member, now));
    leavingSince.keySet().retainAll(upheld(view));
    answers.keySet().retainAll(upheld(view));
  }

  private Set<String> upheld(View view) {
    return Sets.union(view.admitted(), confirmedAt.keySet());
  }

  public Answer answer(View view, String asker, long askedAt, long now) {
    boolean confirms = view.admitted().contains(asker);
    if (confirms) {
      confirmedAt.put(asker, now);
    }
    Set<String> upholds = new HashSet<>();
    Set<Integer> leftBehind = new HashSet<>();
    for (String node : upheld(view)) {
      Answer last = answers.get(node);
      Long since = leavingSince.get(node);
      if (last != null && since != null && last.askedAt() - since >= 0) {
        leftBehind.addAll(last.claims());
      } else {
        upholds.add(node);
      }
    }
    return new Answer(
        view.self(),
        askedAt,
        confirms,
        view.present().contains(asker),
        Set.copyOf(claims.get().keySet()),
        upholds,
        leftBehind);
  }

  /** Takes an answer, and grants the claims that the answers leave no doubt about. */
  public void heard(View view, Answer answer, long now) {
    answers.merge(
        answer.from(), answer, (old, next) -> next.askedAt() - old.askedAt() >= 0 ? next : old);
    if (!waiting.isEmpty() && leaseEnd(view, now) - now > 0) {
      waiting.values().stream()
          .filter(wish -> view.present().stream().allMatch(member -> allows(member, wish, view)))
          .toList()
          .forEach(wish -> wish.claim().complete(null));
    }
  }

  private boolean allows(String member, Wish wait, View view) {
    Answer answer = answers.get(member);
    return answer != null
        && answer.welcomes()
        && answer.askedAt() - wait.since() >= 0
        && (member.equals(view.self()) || !answer.claims().contains(wait.journal()))
        && !answer.leftBehind().contains(wait.journal())
        && view.present().containsAll(answer.upholds());
  }

  /** When the lease ends, as far as the answers so far go. Without one, that is now. */
  public long leaseEnd(View view, long now) {
    Map<String, Long> ages =
        Maps.transformValues(
            Maps.filterValues(answers, Answer::confirms), answer -> now - answer.askedAt());
    long oldest = ageOfMajority(view.voters(), ages);
    for (List<String> electorate : view.electorates()) {
      oldest = Math.max(oldest, ageOfMajority(electorate, ages));
    }
    return ages.containsKey(view.self()) ? now - oldest + leaseNanos : now;
  }

  /** How long ago a majority last confirmed. If none has, that is as long as a lease lasts. */
  private long ageOfMajority(List<String> voters, Map<String, Long> ages) {
    List<String> freshestFirst =
        voters.stream().filter(ages::containsKey).sorted(Comparator.comparing(ages::get)).toList();
    for (int count = 1; count <= freshestFirst.size(); count++) {
      if (isMajority(freshestFirst.subList(0, count), voters)) {
        return requireNonNull(ages.get(freshestFirst.get(count - 1)));
      }
    }
    return leaseNanos;
  }

  /** As in the split-brain resolver, a half that has the first voter wins. */
  public static boolean isMajority(List<String> some, List<String> voters) {
    return 2 * some.size() > voters.size()
        || (2 * some.size() == voters.size() && !some.isEmpty() && some.contains(voters.get(0)));
  }
}
