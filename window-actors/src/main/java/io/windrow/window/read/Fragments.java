package io.windrow.window.read;

import io.windrow.core.timeline.Fragment;
import java.util.List;

/** Finds a deployment's compiled fragments on this node. */
@FunctionalInterface
public interface Fragments {
  List<Fragment> of(long deploymentId);
}
