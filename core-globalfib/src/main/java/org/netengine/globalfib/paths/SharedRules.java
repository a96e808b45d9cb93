package org.netengine.globalfib.paths;

import java.util.List;
import java.util.Optional;
import org.netengine.api.Registration;
import org.netengine.api.cluster.SharedValue;
import org.netengine.api.network.Network;
import org.netengine.api.paths.EndToEndRule;
import org.netengine.api.paths.EndToEndRules;
import org.netengine.api.paths.RuleException;
import org.netengine.api.paths.RuleStatus;

/** The {@link EndToEndRules} of a cluster. Every engine holds them all, and any may change them. */
public final class SharedRules implements EndToEndRules, Registration {
  private final PathService local;
  private final SharedValue ruleStore;
  private final Registration following;
  private final Optional<LeaderStatus> leader;

  /** On a lone engine it only passes the calls on. */
  public SharedRules(PathService local, Network network) {
    this.local = local;
    ruleStore = new SharedValue(network.cluster(), "end-to-end", "the end-to-end rules");
    following =
        ruleStore.join(
            Optional.of(local).filter(it -> !it.isEmpty()).map(PathService::encodeAll),
            local::replaceAll);
    leader =
        network
            .cluster()
            .map(
                cluster ->
                    new LeaderStatus(
                        cluster,
                        name -> ruleStore.read(local::replaceAll, () -> local.list(name))));
  }

  @Override
  public RuleStatus add(EndToEndRule rule) throws RuleException {
    RuleStatus here = ruleStore.amend(local::replaceAll, () -> local.add(rule), local::encodeAll);
    return leader
        .flatMap(it -> it.ask(rule.name()))
        .flatMap(found -> found.stream().findAny())
        .orElse(here);
  }

  @Override
  public boolean remove(String name) {
    return ruleStore.amend(local::replaceAll, () -> local.remove(name), local::encodeAll);
  }

  @Override
  public List<RuleStatus> list() {
    return leader.flatMap(it -> it.ask("")).orElseGet(local::list);
  }

  @Override
  public void close() {
    following.close();
    leader.ifPresent(LeaderStatus::close);
  }
}
