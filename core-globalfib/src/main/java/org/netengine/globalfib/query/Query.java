package org.netengine.globalfib.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.QueryException;
import org.netengine.api.topology.Topology;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;

/**
 * Reads a query.
 *
 * <pre>
 * query = all { "or" all }
 * all   = term { "and" term }
 * term  = "not" term | "(" query ")" | protocol | subject relation value { "," value }
 * </pre>
 */
public final class Query {
  private static final int MAX_LENGTH = 8192;
  private static final int MAX_DEPTH = 64;

  private final List<Token> tokens;
  private final Topology topology;
  private int next;

  private Query(String text, Topology topology) {
    tokens = Token.split(text);
    this.topology = topology;
  }

  /** The test that a query stands for. Its names are looked up in the topology. */
  public static Predicate<Flow> parse(String text, Topology topology) throws QueryException {
    if (text.length() > MAX_LENGTH) {
      throw new QueryException("a query has at most " + MAX_LENGTH + " characters", MAX_LENGTH);
    }
    Query query = new Query(text, topology);
    Predicate<Flow> test = query.any(0);
    query.expect("", "'and', 'or' or the end");
    return test;
  }

  private Predicate<Flow> any(int depth) throws QueryException {
    List<Predicate<Flow>> parts = new ArrayList<>();
    do {
      parts.add(all(depth));
    } while (accept("or"));
    return flow -> parts.stream().anyMatch(part -> part.test(flow));
  }

  private Predicate<Flow> all(int depth) throws QueryException {
    List<Predicate<Flow>> parts = new ArrayList<>();
    do {
      parts.add(term(depth));
    } while (accept("and"));
    return flow -> parts.stream().allMatch(part -> part.test(flow));
  }

  private Predicate<Flow> term(int depth) throws QueryException {
    if (depth > MAX_DEPTH) {
      throw tokens.get(next).refused("a query nests at most " + MAX_DEPTH + " deep");
    }
    if (accept("not")) {
      return term(depth + 1).negate();
    }
    if (accept("(")) {
      Predicate<Flow> inner = any(depth + 1);
      expect(")", "'and', 'or' or ')'");
      return inner;
    }
    Token subject = word("a header field, a protocol or one of " + Subjects.NAMES);
    Optional<Match> protocol = FlowSyntax.protocol(subject.text());
    if (protocol.isPresent()) {
      return flow -> !flow.packets().within(protocol.get()).isEmpty();
    }
    Subjects.Reader reader = Subjects.named(subject, topology);
    Token operator = tokens.get(next++);
    Relation relation =
        Relation.spelt(operator)
            .orElseThrow(() -> operator.isNo("equals, covers, within, disjoint or intersects"));
    List<Token> values = new ArrayList<>();
    do {
      values.add(word("a value"));
    } while (accept(","));
    return relation.to(reader.read(values));
  }

  private Token word(String wanted) throws QueryException {
    Token token = tokens.get(next++);
    if (!token.isWord()) {
      throw token.isNo(wanted);
    }
    return token;
  }

  private boolean accept(String text) {
    boolean found = tokens.get(next).is(text);
    next += found ? 1 : 0;
    return found;
  }

  private void expect(String text, String wanted) throws QueryException {
    if (!accept(text)) {
      throw tokens.get(next).isNo(wanted);
    }
  }
}
