package org.netengine.management.shell;

import java.io.PrintStream;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.netengine.api.network.Network;
import org.netengine.api.spec.SpecificationException;

/** A command that prints its result, or fails with one message for the operator. */
abstract class NetIdeCommand implements Action {
  static final String SCOPE = "netide";

  private static final int LOOP_TIMEOUT_SECONDS = 10;

  abstract void run(PrintStream out)
      throws CommandException, SpecificationException, InterruptedException;

  @Override
  public final @Nullable Object execute() throws CommandException, InterruptedException {
    try {
      // Karaf points System.out at the calling session.
      run(System.out);
    } catch (SpecificationException e) {
      throw new CommandException(e.getMessage(), e);
    }
    return null;
  }

  /** Runs a task on the event loop, and waits for its result. */
  static <T> T onLoop(Network network, Callable<T> task)
      throws CommandException, InterruptedException {
    try {
      return network.loop().submit(task).get(LOOP_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new CommandException("the engine failed: " + e.getCause(), e);
    } catch (TimeoutException e) {
      throw new CommandException("the engine gave no answer in " + LOOP_TIMEOUT_SECONDS + " s", e);
    }
  }
}
