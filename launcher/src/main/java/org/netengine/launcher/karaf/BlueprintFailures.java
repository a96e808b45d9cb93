package org.netengine.launcher.karaf;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceRegistration;

/**
 * Hears of Blueprint containers that fail. The listener is a proxy, because its interface lives in
 * a bundle that the framework's own class loader cannot see.
 */
final class BlueprintFailures implements ServiceFactory<Object>, InvocationHandler {
  private static final String LISTENER = "org.osgi.service.blueprint.container.BlueprintListener";

  private volatile @Nullable BundleException first;

  static BlueprintFailures watch(BundleContext context) {
    BlueprintFailures failures = new BlueprintFailures();
    context.registerService(LISTENER, failures, null);
    return failures;
  }

  void throwFirst() throws BundleException {
    BundleException failure = first;
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public Object getService(Bundle user, ServiceRegistration<Object> registration) {
    try {
      Class<?> listener = user.loadClass(LISTENER);
      return Proxy.newProxyInstance(listener.getClassLoader(), new Class<?>[] {listener}, this);
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(user + " asks for a listener that it cannot load", e);
    }
  }

  @Override
  public void ungetService(Bundle user, ServiceRegistration<Object> registration, Object service) {}

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments)
      throws ReflectiveOperationException {
    return switch (method.getName()) {
      case "blueprintEvent" -> {
        heard(arguments[0]);
        yield null;
      }
      case "equals" -> proxy == arguments[0];
      default -> method.invoke(this, arguments);
    };
  }

  /** Only an event of failure has a cause. */
  private void heard(Object event) throws ReflectiveOperationException {
    if (first == null
        && event.getClass().getMethod("getCause").invoke(event) instanceof Throwable cause) {
      Bundle bundle = (Bundle) event.getClass().getMethod("getBundle").invoke(event);
      first =
          new BundleException(bundle.getSymbolicName() + " did not start: " + rootMessage(cause));
    }
  }

  private static String rootMessage(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? String.valueOf(failure.getMessage()) : rootMessage(cause);
  }
}
