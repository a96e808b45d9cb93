package org.netengine.caos;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.netengine.api.composition.Preview;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.flow.openflow.Version;

/** Works out what a specification would change, and changes nothing. */
final class Previews {
  private Previews() {}

  static Preview of(
      ActiveSpecification next,
      List<String> missing,
      ModuleRegistry registry,
      Collection<Datapath> datapaths) {
    ActiveSpecification now = registry.activeSpec();
    ModuleRegistry rehearsal = registry.rehearse(next);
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
            .map(datapath -> change(datapath, rehearsal, registry, removed))
            .filter(
                it ->
                    it.deletedRules() > 0
                        || it.direct() != it.now().direct()
                        || !it.modules().equals(it.now().modules()))
            .sorted(Comparator.comparing(change -> change.now().datapath()))
            .toList());
  }

  private static List<String> names(ActiveSpecification activeSpec, Predicate<String> test) {
    return activeSpec.specification().modules().stream()
        .map(ModuleSpec::name)
        .filter(test)
        .toList();
  }

  private static Preview.SwitchChange change(
      Datapath datapath, ModuleRegistry rehearsal, ModuleRegistry registry, List<String> removed) {
    BoundPlan plan = new BoundPlan(datapath.channel().id(), rehearsal, datapath::scratchTables);
    Version version = datapath.channel().version();
    ModuleState owner = plan.soleOwner().map(ModuleTables::member).orElse(null);
    ModuleState connected = owner == null ? null : registry.find(owner.name());
    boolean direct =
        owner != null
            && rehearsal.activeSpec().predecessorOf(owner.name()).isEmpty()
            && (connected == null || connected.versionFor(version) == version);
    int deleted =
        datapath.allTables().stream()
            .filter(it -> removed.contains(it.member().name()) && rehearsal.isStranger(it.member()))
            .mapToInt(it -> it.pipeline().size())
            .sum();
    return new Preview.SwitchChange(datapath.status(), direct, plan.reachable(), deleted);
  }
}
