package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.caos.log.ChangeListener;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Rule;

/**
 * Notes the changes of one switch until they are fetched. When they are too many, or of a kind that
 * touches everything, it notes only that the copy must start again, which costs next to nothing.
 */
final class PendingUpdates implements ChangeListener {
  private static final int MAX_UPDATES = 16_384;

  /** Null while the copy must start again. */
  private @Nullable List<Update> updates;

  /** It starts at 1, as the whole switch is news. */
  private long changeCount = 1;

  @Override
  public void planChanged() {
    invalidate();
  }

  @Override
  public void portChanged(int number) {
    invalidate();
  }

  private void invalidate() {
    changeCount++;
    updates = null;
  }

  @Override
  public void added(ModuleTables tables, Rule rule) {
    note(new Update.OfRule(tables, rule, rule.instructions()));
  }

  @Override
  public void modified(ModuleTables tables, Rule rule) {
    added(tables, rule);
  }

  @Override
  public void removed(ModuleTables tables, Rule rule, FlowRemoved.Reason reason) {
    note(new Update.OfRule(tables, rule, null));
  }

  @Override
  public void groupChanged(ModuleTables tables, int id) {
    Group group = tables.pipeline().groups().get(id);
    if (group == null) {
      invalidate();
    } else {
      note(new Update.OfGroup(tables, GroupMod.of(GroupMod.Command.ADD, group)));
    }
  }

  @Override
  public void abstention(Match match, boolean cached) {
    note(new Update.OfAbstention(match, cached));
  }

  private void note(Update update) {
    changeCount++;
    if (updates != null && updates.add(update) && updates.size() > MAX_UPDATES) {
      updates = null;
    }
  }

  long changeCount() {
    return changeCount;
  }

  /** The changes since the last call, or null if the copy must start again. */
  @Nullable List<Update> take() {
    List<Update> taken = updates;
    updates = new ArrayList<>(0);
    return taken;
  }
}
