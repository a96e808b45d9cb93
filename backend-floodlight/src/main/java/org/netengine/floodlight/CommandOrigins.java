package org.netengine.floodlight;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.netengine.netip.client.RemoteModule;

/** Finds out which module a thread is working for. */
final class CommandOrigins {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
  private static final ThreadLocal<CommandOrigin> DECLARED = new ThreadLocal<>();

  private final RemoteModule controller;
  private final Map<Class<?>, RemoteModule> byClass = new ConcurrentHashMap<>();

  CommandOrigins(RemoteModule controller) {
    this.controller = controller;
  }

  void add(Object listener, RemoteModule module) {
    byClass.putIfAbsent(outermost(listener.getClass()), module);
  }

  /** Attributes what this thread writes during the work. */
  <T> T as(CommandOrigin author, Supplier<T> work) {
    CommandOrigin before = DECLARED.get();
    DECLARED.set(author);
    try {
      return work.get();
    } finally {
      DECLARED.set(before);
    }
  }

  /** The declared author, or else the module whose code began the call, or else the controller. */
  CommandOrigin current() {
    CommandOrigin author = DECLARED.get();
    if (author != null) {
      return author;
    }
    Optional<RemoteModule> first =
        STACK.walk(
            frames ->
                frames
                    .flatMap(frame -> ownerOf(outermost(frame.getDeclaringClass())).stream())
                    .reduce((callee, caller) -> caller));
    return new CommandOrigin(first.orElse(controller), 0);
  }

  /** A module owns its class, and its package and base classes unless it shares them. */
  private Optional<RemoteModule> ownerOf(Class<?> code) {
    return Optional.ofNullable(byClass.get(code))
        .or(() -> onlyModule(type -> type.getPackageName().equals(code.getPackageName())))
        .or(() -> onlyModule(type -> code.equals(type.getSuperclass())));
  }

  private Optional<RemoteModule> onlyModule(Predicate<Class<?>> test) {
    List<RemoteModule> modules =
        byClass.entrySet().stream()
            .filter(entry -> test.test(entry.getKey()))
            .map(Map.Entry::getValue)
            .distinct()
            .toList();
    return modules.size() == 1 ? Optional.of(modules.get(0)) : Optional.empty();
  }

  /** Classes compiled for Java 8 name no nest host. */
  private static Class<?> outermost(Class<?> type) {
    Class<?> outer = type.getEnclosingClass();
    return outer == null ? type : outermost(outer);
  }
}
