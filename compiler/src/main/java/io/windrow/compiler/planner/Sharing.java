package io.windrow.compiler.planner;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.aggregate.State;
import java.util.List;

/** For EXPLAIN: one accumulator of a frame or a group, and the aggregates that read it. */
record Sharing(State state, List<Expr> inputs, Expr condition, List<String> readers) {}
