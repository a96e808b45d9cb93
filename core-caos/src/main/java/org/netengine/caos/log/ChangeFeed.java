package org.netengine.caos.log;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.table.Rule;

/**
 * The one feed of a switch's changes. Its target, the journal, the records for a cluster and the
 * replica for GlobalFIB all read it, in the order in which they subscribed.
 */
public final class ChangeFeed implements ChangeListener {
  private List<ModuleTables.Listener> ofTables = List.of();
  private List<ChangeListener> ofAll = List.of();

  /** A listener hears of as much as its type takes. */
  public Registration subscribe(ModuleTables.Listener listener) {
    use(Stream.concat(ofTables.stream(), Stream.of(listener)).toList());
    return () -> use(ofTables.stream().filter(it -> !it.equals(listener)).toList());
  }

  private void use(List<ModuleTables.Listener> listeners) {
    ofTables = listeners;
    ofAll =
        listeners.stream()
            .filter(ChangeListener.class::isInstance)
            .map(ChangeListener.class::cast)
            .toList();
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    ofTables.forEach(it -> it.added(tables, rule));
  }

  @Override
  public void renewed(ModuleTables tables, Rule rule) {
    ofTables.forEach(it -> it.renewed(tables, rule));
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    ofTables.forEach(it -> it.modified(tables, rule));
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    ofTables.forEach(it -> it.removed(tables, rule, reason));
  }

  @Override
  public void resetting(ModuleTables tables, Rule rule) {
    ofTables.forEach(it -> it.resetting(tables, rule));
  }

  @Override
  public void completenessChanged(ModuleTables tables) {
    ofTables.forEach(it -> it.completenessChanged(tables));
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    ofTables.forEach(it -> it.groupChanged(tables, id));
  }

  @Override
  public void meterChanged(ModuleTables tables, int id) {
    ofTables.forEach(it -> it.meterChanged(tables, id));
  }

  @Override
  public void portChanged(int number) {
    ofAll.forEach(it -> it.portChanged(number));
  }

  @Override
  public void planChanged() {
    ofAll.forEach(ChangeListener::planChanged);
  }

  @Override
  public void abstention(Match match, boolean cached) {
    ofAll.forEach(it -> it.abstention(match, cached));
  }
}
