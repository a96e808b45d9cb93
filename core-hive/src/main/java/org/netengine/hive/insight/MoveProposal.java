package org.netengine.hive.insight;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.netengine.api.cluster.EngineId;
import org.netengine.hive.model.OutgoingMessage;

/**
 * A bee that would be better off on another engine.
 *
 * @param load what it takes of an engine's capacity
 * @param gain the weight of the messages that would become local, less that of those that would
 *     cease to be
 * @param partners the bees among its senders
 */
record MoveProposal(
    String bee, int load, EngineId from, EngineId to, double gain, Set<String> partners) {
  /** Less is not worth a migration. */
  private static final double LEAST_WEIGHT = 3;

  /** How much more the other engine must send than its own. Near a tie, a bee stays. */
  private static final double MARGIN = 1.5;

  /**
   * The wish to be on the engine that sends most of a bee's messages. Each sender counts where it
   * is now, so a bee follows one that has moved without waiting for the old counts to fade.
   */
  static Optional<MoveProposal> of(
      BeeReport bee,
      EngineId home,
      Function<String, Optional<EngineId>> engineOf,
      UnaryOperator<String> beeOf) {
    Map<EngineId, Double> votes = new LinkedHashMap<>();
    Set<String> partners = new TreeSet<>();
    double total = bee.recent();
    for (Map.Entry<String, SenderCounts.Count> entry : bee.counts().senders().entrySet()) {
      String sender = beeOf.apply(entry.getKey());
      double weight = entry.getValue().recent();
      if (sender.equals(bee.name())) {
        // What it sends to itself is local wherever it is.
        total -= weight;
      } else {
        engineOf.apply(sender).ifPresent(engine -> votes.merge(engine, weight, Double::sum));
        if (OutgoingMessage.switchNamed(sender).isEmpty()) {
          partners.add(sender);
        }
      }
    }
    double local = votes.getOrDefault(home, 0.0);
    double needed = Math.max(LEAST_WEIGHT, Math.max(total / 2, MARGIN * local));
    return votes.entrySet().stream()
        .filter(vote -> vote.getValue() > needed)
        .findFirst()
        .map(
            vote ->
                new MoveProposal(
                    bee.name(),
                    bee.load(),
                    home,
                    vote.getKey(),
                    vote.getValue() - local,
                    partners));
  }
}
