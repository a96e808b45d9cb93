package org.netengine.floodlight;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The user's Floodlight classes. They see the JDK and each other, and nothing of the engine. */
final class Installation {
  static final String CORE = "net.floodlightcontroller.core.";
  static final String PROTOCOL = "org.projectfloodlight.openflow.protocol.";
  static final String TYPES = "org.projectfloodlight.openflow.types.";

  /** One method of an object that we give to Floodlight. */
  interface Body {
    @Nullable Object apply(Object[] arguments);
  }

  private final ClassLoader loader;

  private Installation(ClassLoader loader) {
    this.loader = loader;
  }

  /** Opens a class path as {@code java -cp} reads it. */
  static Installation at(String classPath) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      for (Path file : expand(entry)) {
        urls.add(file.toUri().toURL());
      }
    }
    return new Installation(
        new URLClassLoader(
            "floodlight", urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()));
  }

  private static List<Path> expand(String entry) throws IOException {
    boolean allJars = Path.of(entry).endsWith("*");
    Path path = Path.of(allJars ? entry.substring(0, entry.length() - 1) : entry);
    if (!Files.exists(path)) {
      throw new FloodlightException(
          path + " does not exist; give --class-path the floodlight.jar that you built");
    }
    if (!allJars) {
      return List.of(path);
    }
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    }
  }

  ClassLoader loader() {
    return loader;
  }

  Class<?> type(String name) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException e) {
      throw missing("class " + name);
    }
  }

  /** The public method of this name whose parameters have these simple type names. */
  ReflectiveCall method(String type, String name, String... parameters) {
    return find(
        Stream.of(type(type).getMethods()).filter(method -> method.getName().equals(name)),
        "method " + type + "." + name,
        parameters);
  }

  ReflectiveCall constructor(String type, String... parameters) {
    return find(Stream.of(type(type).getConstructors()), "constructor " + type, parameters);
  }

  private static ReflectiveCall find(
      Stream<? extends Executable> candidates, String what, String... parameters) {
    return candidates
        .filter(
            candidate ->
                Stream.of(candidate.getParameterTypes())
                    .map(Class::getSimpleName)
                    .toList()
                    .equals(List.of(parameters)))
        .findFirst()
        .map(ReflectiveCall::new)
        .orElseThrow(() -> missing(what + "(" + String.join(", ", parameters) + ")"));
  }

  Object constant(String type, String name) {
    try {
      return requireNonNull(type(type).getField(name).get(null));
    } catch (ReflectiveOperationException e) {
      throw missing("constant " + type + "." + name);
    }
  }

  /**
   * Checks that an interface asks for no methods but these.
   *
   * @return what makes an instance from the bodies of those methods
   */
  Function<Map<String, Body>, Object> implementer(String type, Set<String> known) {
    Class<?>[] interfaces = {type(type)};
    for (Method method : interfaces[0].getMethods()) {
      if (!known.contains(method.getName())) {
        throw new FloodlightException(
            "this Floodlight does not fit: the backend knows no method %s.%s"
                .formatted(type, method.getName()));
      }
    }
    return bodies ->
        Proxy.newProxyInstance(
            loader,
            interfaces,
            (self, method, arguments) ->
                switch (method.getName()) {
                  case "equals" -> isSame(self, arguments[0]);
                  case "hashCode" -> System.identityHashCode(self);
                  default -> requireNonNull(bodies.get(method.getName())).apply(arguments);
                });
  }

  @SuppressWarnings("ReferenceEquality") // A proxy has only its identity.
  private static boolean isSame(Object one, Object other) {
    return one == other;
  }

  private static FloodlightException missing(String what) {
    return new FloodlightException(
        "cannot find the %s; --class-path must hold Floodlight 1.2 or later, with its libraries"
            .formatted(what));
  }
}
