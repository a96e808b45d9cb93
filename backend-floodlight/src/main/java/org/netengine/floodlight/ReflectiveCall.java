package org.netengine.floodlight;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * A method or constructor of Floodlight. Whatever it throws is the cause of a FloodlightException.
 */
record ReflectiveCall(Executable target) {
  /** Calls a method of an object, for its result. */
  Object on(Object receiver, @Nullable Object... arguments) {
    return requireNonNull(run(receiver, arguments), target.getName());
  }

  /** Calls a static method or a constructor. */
  Object with(Object... arguments) {
    return requireNonNull(run(null, arguments), target.getName());
  }

  /** Calls a method that may return nothing. */
  @Nullable Object run(@Nullable Object receiver, @Nullable Object... arguments) {
    try {
      return target instanceof Method method
          ? method.invoke(receiver, arguments)
          : ((Constructor<?>) target).newInstance(arguments);
    } catch (InvocationTargetException e) {
      throw failure(requireNonNull(e.getCause()));
    } catch (ReflectiveOperationException | IllegalArgumentException | LinkageError e) {
      throw failure(e);
    }
  }

  private FloodlightException failure(Throwable thrown) {
    if (thrown instanceof FloodlightException fromAnInnerCall) {
      return fromAnInnerCall;
    }
    Throwable root = thrown;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return new FloodlightException(
        "Floodlight failed in " + target.getName() + ": " + root, thrown);
  }
}
