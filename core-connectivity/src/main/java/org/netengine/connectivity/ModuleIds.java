package org.netengine.connectivity;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.netip.ModuleId;

/** Where the id of a module comes from. */
interface ModuleIds {
  /** The {@link ModuleDirectory} chooses. */
  ModuleIds OWN = (name, then) -> then.accept(Optional.empty());

  /** Gives the id that was agreed for a name, if there is one, now or later on the loop. */
  void find(String name, Consumer<Optional<ModuleId>> then);

  @SuppressWarnings("FutureReturnValueIgnored") // A backend that gets no answer announces again.
  static ModuleIds from(
      Function<String, CompletableFuture<ModuleId>> source, EventLoop loop, Incidents incidents) {
    return (name, then) ->
        source
            .apply(name)
            .whenComplete(
                (id, failure) -> {
                  if (failure == null) {
                    loop.submit(Executors.callable(() -> then.accept(Optional.of(id))));
                  } else {
                    incidents.report(
                        IncidentKinds.NO_MODULE_ID,
                        () -> "module " + name + " gets no id: " + failure.getMessage());
                  }
                });
  }
}
