package org.netengine.caos.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.netengine.api.Registration;
import org.netengine.api.plugin.ModuleLoader;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.ModuleSpec;

class LoadersTest {
  private final List<String> started = new CopyOnWriteArrayList<>();
  private final List<String> stopped = new CopyOnWriteArrayList<>();
  private final AtomicBoolean gone = new AtomicBoolean();

  /** Blueprint's proxies throw from every method once their service is gone. */
  private ModuleLoader proxy(String label, AtomicBoolean unavailable) {
    return (ModuleLoader)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ModuleLoader.class},
            (self, method, arguments) -> {
              if (unavailable.get()) {
                throw new IllegalStateException("the service is unavailable");
              }
              return method.getName().equals("start") ? start(label) : Boolean.TRUE;
            });
  }

  private Registration start(String label) {
    started.add(label);
    return () -> stopped.add(label);
  }

  private static List<ModuleSpec> firewall(String loader) {
    return List.of(
        new ModuleSpec(
            "Firewall",
            Optional.of(loader),
            true,
            false,
            false,
            EmptyResult.ABSTAIN,
            Condition.ALWAYS,
            List.of(),
            Optional.empty(),
            Optional.empty()));
  }

  @Test
  void aBuiltInModuleRunsUntilItsSuccessorHasConnected() throws Exception {
    Loaders loaders = new Loaders();
    loaders.open();
    loaders.add(proxy("module", gone));
    loaders.want(firewall("builtin:firewall"));
    loaders.want(List.of(ModuleSpec.named("Firewall")));
    loaders.want(firewall("builtin:firewall"));
    loaders.want(firewall("firewall.py"));
    await().until(() -> started.size() == 2);
    assertThat(stopped).isEmpty();

    loaders.connected("Firewall");
    await().until(() -> stopped.size() == 1);
    loaders.stop();
    assertThat(stopped).hasSameSizeAs(started).hasSize(2);
  }

  @Test
  void aModuleMovesToTheNewLoaderAlsoWhenTheOldOneIsGoneBeforeItsRemovalIsHandled()
      throws Exception {
    Loaders loaders = new Loaders();
    ModuleLoader old = proxy("old", gone);
    loaders.open();
    loaders.add(old);
    loaders.want(firewall("builtin:firewall"));
    await().until(() -> started.contains("old"));

    gone.set(true);
    loaders.remove(old);
    loaders.add(proxy("new", new AtomicBoolean()));

    await().untilAsserted(() -> assertThat(started).containsExactly("old", "new"));
    loaders.stop();
  }
}
