package io.windrow.offline.replay;

import java.nio.file.Path;
import java.util.List;

/** Other nodes that can take parts of a replay, through a folder that they share with this one. */
public interface Helpers {
  Helpers NONE = List::of;

  /** One node's core. */
  interface Helper {
    /** The shared folder. */
    Path folder();

    /** A smaller part is not worth sending. */
    long leastBytes();

    /**
     * Has the node call {@link Replay#runPart} on its own copy of the plan. False if it was lost or
     * failed.
     */
    boolean run(int step, Path input, Path output);
  }

  List<Helper> available();
}
