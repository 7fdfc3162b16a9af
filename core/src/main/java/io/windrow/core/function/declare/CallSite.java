package io.windrow.core.function.declare;

import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.util.List;

/** The types and signatures of a call's arguments, for a function whose work depends on them. */
public record CallSite(List<Type> types, List<Signature> signatures) {}
