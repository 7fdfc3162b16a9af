package io.windrow.cluster.cassandra;

import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.session.Request;
import com.datastax.oss.driver.api.core.session.Session;
import com.datastax.oss.driver.internal.core.loadbalancing.DefaultLoadBalancingPolicy;
import com.datastax.oss.driver.internal.core.metadata.DefaultEndPoint;
import com.datastax.oss.driver.internal.core.metadata.DefaultNode;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The driver's own policy, which also finds a Cassandra whose servers all have new addresses.
 *
 * <p>The driver looks its contact points up once, and from then on tries only the servers that it
 * knows. Here the control connection goes on to what the names stand for now. Any one server then
 * tells the addresses of all.
 */
public final class ResolvingPolicy extends DefaultLoadBalancingPolicy {
  /** The driver keeps metrics for each, so an address gets only one. */
  private final Map<InetSocketAddress, Node> contacts = new HashMap<>();

  public ResolvingPolicy(DriverContext context, String profileName) {
    super(context, profileName);
  }

  /** Only the control connection asks without a request, on the driver's thread for such chores. */
  @Override
  public Queue<Node> newQueryPlan(@Nullable Request request, @Nullable Session session) {
    Queue<Node> known = super.newQueryPlan(request, session);
    return request == null ? withContactPoints(known) : known;
  }

  private synchronized Queue<Node> withContactPoints(Queue<Node> known) {
    List<InetSocketAddress> addresses =
        ContactPoints.resolve(profile.getStringList(DefaultDriverOption.CONTACT_POINTS, List.of()));
    contacts.keySet().retainAll(addresses);
    Queue<Node> plan = new ConcurrentLinkedQueue<>(known);
    for (InetSocketAddress address : addresses) {
      plan.add(
          contacts.computeIfAbsent(
              address, unused -> new DefaultNode(new DefaultEndPoint(address), context)));
    }
    return plan;
  }
}
