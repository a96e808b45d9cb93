package org.netengine.caos.vswitch;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;
import org.netengine.composition.eval.ModuleStatus;

/** Whether a module has been told of a switch, and has had the time to put its rules there. */
public final class SwitchHandshake {
  private final List<Runnable> waiting = new ArrayList<>();
  private @Nullable ModuleLink madeTo;
  private boolean stale;
  private boolean complete;
  private boolean failed;
  private int attempt;
  private final Runnable completenessChanged;

  SwitchHandshake(Runnable completenessChanged) {
    this.completenessChanged = completenessChanged;
  }

  /** Whether this connection of the module knows the switch, with the tables as they are. */
  public boolean isMadeTo(@Nullable ModuleLink link) {
    return !stale && isKnownTo(link);
  }

  /** Whether this connection of the module believes the switch to be up. */
  public boolean isKnownTo(@Nullable ModuleLink link) {
    return link != null && link.equals(madeTo);
  }

  /** Whether the tables hold all that the module installs when it meets a switch. */
  public boolean isComplete() {
    return complete;
  }

  private void setComplete(boolean changed) {
    if (complete != changed) {
      complete = changed;
      completenessChanged.run();
    }
  }

  /** An earlier run of the engine saw it completed, and has stored the tables. */
  public void restoreComplete() {
    setComplete(true);
  }

  ModuleStatus.FirstRules firstRules() {
    return complete
        ? ModuleStatus.FirstRules.INSTALLED
        : failed ? ModuleStatus.FirstRules.FAILED : ModuleStatus.FirstRules.PENDING;
  }

  /** Notes that the handler threw, unless that {@link #attempt} is over. */
  public void fail(int ofAttempt) {
    failed |= ofAttempt == attempt;
  }

  /** Changes whenever an introduction begins, is completed, fails or ends. */
  public int stage() {
    return 3 * attempt + (complete ? 1 : failed ? 2 : 0);
  }

  /** Changes whenever an introduction begins or ends. */
  public int attempt() {
    return attempt;
  }

  /** Notes that the features were sent, and returns the task that completes this introduction. */
  public Runnable begin(ModuleLink link) {
    madeTo = link;
    stale = false;
    failed = false;
    setComplete(false);
    int current = ++attempt;
    return () -> setComplete(complete || current == attempt);
  }

  /** The tables are no longer what the module made them, so it must meet the switch again. */
  public void revoke() {
    stale = true;
    setComplete(false);
    attempt++;
  }

  /** The module was told that the switch is gone. */
  public void end() {
    madeTo = null;
    attempt++;
  }

  /** Keeps a task until {@link #wake}. */
  public void await(Runnable task) {
    waiting.add(task);
  }

  /** Runs the tasks that wait, as something has changed for them. They may wait again. */
  public void wake() {
    List<Runnable> tasks = List.copyOf(waiting);
    waiting.clear();
    tasks.forEach(Runnable::run);
  }
}
