package org.netengine.globalfib.query;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.netengine.api.flows.Flow;

/** How a flow's values must stand to those of a query. */
enum Relation {
  EQUALS("="),
  /** The flow is the same or coarser. */
  COVERS("<"),
  /** The flow is the same or more specific. */
  WITHIN(">"),
  DISJOINT("∅"),
  INTERSECTS("∩");

  /** The three tests that all five are made of. */
  interface Values {
    boolean areCoveredBy(Flow flow);

    boolean cover(Flow flow);

    boolean meet(Flow flow);
  }

  private final String symbol;

  Relation(String symbol) {
    this.symbol = symbol;
  }

  /** Reads its symbol or its name. */
  static Optional<Relation> spelt(Token token) {
    return Stream.of(values()).filter(it -> token.is(it.symbol) || token.is(it.name())).findAny();
  }

  Predicate<Flow> to(Values values) {
    return switch (this) {
      case EQUALS -> flow -> values.cover(flow) && values.areCoveredBy(flow);
      case COVERS -> values::areCoveredBy;
      case WITHIN -> values::cover;
      case DISJOINT -> flow -> !values.meet(flow);
      case INTERSECTS -> values::meet;
    };
  }
}
