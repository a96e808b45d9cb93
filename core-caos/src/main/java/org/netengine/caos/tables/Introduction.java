package org.netengine.caos.tables;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.ModuleLink;

/** Whether a module has been told of a switch, and has had the time to put its rules there. */
public final class Introduction {
  private final List<Runnable> waiting = new ArrayList<>();
  private @Nullable ModuleLink madeTo;
  private boolean stale;
  private boolean complete;
  private int attempt;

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

  /** Changes whenever an introduction begins, is completed or ends. */
  public int stage() {
    return 2 * attempt + (complete ? 1 : 0);
  }

  /** Changes whenever an introduction begins or ends. */
  public int attempt() {
    return attempt;
  }

  /** Notes that the features were sent, and returns the task that completes this introduction. */
  public Runnable begin(ModuleLink link) {
    madeTo = link;
    stale = false;
    complete = false;
    int current = ++attempt;
    return () -> complete |= current == attempt;
  }

  /** The tables are no longer what the module made them, so it must meet the switch again. */
  public void revoke() {
    stale = true;
    complete = false;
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
