package org.netengine.launcher.engine;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs Karaf in a class loader of its own. Bundles look for providers through their thread's
 * loader, where they must not find the launcher's copies of SSHD, JLine or SLF4J.
 */
final class IsolatedKaraf {
  private final Object karaf;

  IsolatedKaraf(Distribution distribution) throws IOException {
    List<URL> classPath = new ArrayList<>(distribution.karafLibraries());
    classPath.add(IsolatedKaraf.class.getProtectionDomain().getCodeSource().getLocation());
    ClassLoader loader =
        new URLClassLoader(
            "karaf", classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    try {
      karaf = loader.loadClass("org.netengine.launcher.karaf.Karaf").getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IOException("the distribution in " + distribution.home() + " is incomplete", e);
    }
  }

  void start() throws LaunchException {
    call("start");
  }

  void awaitStop() throws LaunchException {
    call("awaitStop");
  }

  void stop() throws LaunchException {
    call("stop");
  }

  private void call(String method) throws LaunchException {
    Thread thread = Thread.currentThread();
    ClassLoader callers = thread.getContextClassLoader();
    thread.setContextClassLoader(karaf.getClass().getClassLoader());
    try {
      karaf.getClass().getMethod(method).invoke(karaf);
    } catch (InvocationTargetException e) {
      throw new LaunchException(
          e.getTargetException().getMessage()
              + "; the log is in "
              + System.getProperty("karaf.log"));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(method, e);
    } finally {
      thread.setContextClassLoader(callers);
    }
  }
}
