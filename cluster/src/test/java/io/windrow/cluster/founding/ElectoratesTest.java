package io.windrow.cluster.founding;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import io.windrow.cluster.lease.Tenure;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ElectoratesTest {
  private static final List<String> ABC = List.of("a", "b", "c");
  private final Electorates electorates = new Electorates();

  /** Whether node a has a lease when its voters are these, and all of them confirm. */
  private boolean serves(String... voters) {
    electorates.saw(List.of(voters), List.of(voters));
    Tenure tenure = new Tenure(100, Map::of);
    Tenure.View view =
        new Tenure.View("a", List.of(voters), Set.of(voters), Set.of(voters), electorates.all());
    for (String voter : voters) {
      tenure.heard(view, new Tenure.Answer(voter, 0, true, true, Set.of(), Set.of(), Set.of()), 1);
    }
    return tenure.leaseEnd(view, 1) > 1;
  }

  @Test
  void aClusterShrinksBelowAMajorityOfItsRosterOnlyOnceThatIsRecorded() {
    assertThat(serves("a", "b", "c")).isFalse();
    assertThat(electorates.read(new Roster(1, ABC))).isTrue();
    assertThat(serves("a", "b")).isTrue();
    assertThat(serves("a")).isFalse();
    assertThat(electorates.read(new Roster(2, List.of("a")))).isTrue();
    assertThat(serves("a")).isTrue();
  }

  @Test
  void votersThatAnotherNodeMayHaveRecordedCountToo() {
    electorates.saw(ABC, ABC);
    electorates.read(new Roster(1, ABC));
    assertThat(serves("a", "b", "c", "d", "e")).isTrue();
    assertThat(serves("a", "b")).isFalse();
  }

  @Test
  void theRosterOfAnotherClusterEndsTheLeaseAndALateReadDoesNotBringItBack() {
    electorates.saw(ABC, ABC);
    assertThat(electorates.read(new Roster(2, List.of("x")))).isFalse();
    electorates.read(new Roster(1, ABC));
    assertThat(serves("a", "b", "c")).isFalse();
  }

  @Test
  void aFounderMayGoOnExactlyWhenTheRestCouldNotServe() {
    List<String> nodes = List.of("a", "b", "c", "d");
    Roster roster = new Roster(1, nodes);
    electorates.saw(nodes, nodes);
    for (Set<String> gone : Sets.powerSet(Set.of("b", "c", "d"))) {
      electorates.read(roster);
      assertThat(roster.mayServeWithout(gone))
          .as("without %s", gone)
          .isEqualTo(
              serves(nodes.stream().filter(node -> !gone.contains(node)).toArray(String[]::new)));
    }
    assertThat(roster.mayServeWithout(Set.of("a", "b"))).isFalse();
    assertThat(Roster.NONE.mayServeWithout(Set.of())).isFalse();
  }
}
