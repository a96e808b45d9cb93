package org.netengine.caos;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.netengine.api.composition.Preview;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.Cast;
import org.netengine.caos.module.Member;
import org.netengine.caos.module.Roster;
import org.netengine.caos.plan.Plan;
import org.netengine.caos.plan.Stage;
import org.netengine.caos.tables.ModuleTables;
import org.netengine.flow.openflow.Version;

/** Works out what a specification would change, and changes nothing. */
final class Previews {
  private Previews() {}

  static Preview of(
      Cast next, List<String> missing, Roster roster, Collection<Datapath> datapaths) {
    Cast now = roster.cast();
    Roster rehearsal = roster.rehearse(next);
    List<String> removed = names(now, name -> !next.declares(name));
    return new Preview(
        names(next, name -> !now.declares(name)),
        removed,
        names(
            next,
            name -> now.declares(name) && !now.declaration(name).equals(next.declaration(name))),
        !now.specification().composition().equals(next.specification().composition()),
        missing,
        datapaths.stream()
            .filter(datapath -> datapath.channel().isConnected())
            .map(datapath -> change(datapath, rehearsal, roster, removed))
            .filter(
                it ->
                    it.deletedRules() > 0
                        || it.direct() != it.now().direct()
                        || !it.modules().equals(it.now().modules()))
            .sorted(Comparator.comparing(change -> change.now().datapath()))
            .toList());
  }

  private static List<String> names(Cast cast, Predicate<String> test) {
    return cast.specification().modules().stream().map(ModuleSpec::name).filter(test).toList();
  }

  private static Preview.SwitchChange change(
      Datapath datapath, Roster rehearsal, Roster roster, List<String> removed) {
    Plan plan = new Plan(new Stage(datapath.channel().id(), rehearsal, datapath::scratchTables));
    Version version = datapath.channel().version();
    Member owner = plan.soleOwner().map(ModuleTables::member).orElse(null);
    Member connected = owner == null ? null : roster.find(owner.name());
    boolean direct =
        owner != null
            && rehearsal.cast().predecessorOf(owner.name()).isEmpty()
            && (connected == null || connected.versionFor(version) == version);
    int deleted =
        datapath.allTables().stream()
            .filter(it -> removed.contains(it.member().name()) && rehearsal.isStranger(it.member()))
            .mapToInt(it -> it.pipeline().size())
            .sum();
    return new Preview.SwitchChange(datapath.status(), direct, plan.reachable(), deleted);
  }
}
