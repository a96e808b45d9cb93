package org.netengine.connectivity;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.netengine.netip.Messages;
import org.netengine.netip.ModuleId;

/**
 * Gives each module's name to the backend that announced it last, but for those of built-in
 * modules. A peer's claim to one of these waits until the name is free and the peer is connected.
 */
final class ModuleNames {
  private static final String REASON =
      "the specification says builtin: for it; load one that does not, or choose another name";

  private final PeerContext context;
  private final ModuleDirectory directory;
  private final Map<PeerIdentity, BackendPeer> peers;
  private ModuleIds moduleIds = ModuleIds.OWN;
  private Set<String> reserved = Set.of();

  ModuleNames(
      PeerContext context, ModuleDirectory directory, Map<PeerIdentity, BackendPeer> peers) {
    this.context = context;
    this.directory = directory;
    this.peers = peers;
  }

  void takeIdsFrom(ModuleIds source) {
    moduleIds = source;
  }

  /** See {@link org.netengine.api.network.Network#reserveForBuiltIns}. */
  void reserve(Set<String> names, Set<String> handedOver) {
    Set<String> before = reserved;
    reserved = Set.copyOf(names);
    for (String name : names) {
      BackendPeer holder = holder(name);
      if (!before.contains(name)
          && !handedOver.contains(name)
          && holder != null
          && holder.isConnected()
          && !admits(holder, name)) {
        holder.disconnect(requireNonNull(directory.module(name)).id(), "its name is reserved");
      }
    }
    if (!reserved.containsAll(before)) {
      // The caller is in the middle of a change, and must not hear of arrivals yet.
      context
          .timers()
          .schedule(Duration.ZERO, () -> List.copyOf(peers.values()).forEach(this::grantClaims));
    }
  }

  private @Nullable BackendPeer holder(String name) {
    ModuleDirectory.ModuleEntry module = directory.module(name);
    return module == null ? null : peers.get(module.backend());
  }

  /** Whether the backend may have the module now. A peer that may not is told, and has a claim. */
  boolean admits(BackendPeer backend, String name) {
    if (backend.isBuiltIn()) {
      // One that has been replaced runs until its loader has stopped it.
      BackendPeer holder = holder(name);
      return reserved.contains(name)
          || holder == null
          || holder.isBuiltIn()
          || !holder.isConnected();
    }
    if (reserved.contains(name)) {
      refuse(backend, name);
    }
    return !reserved.contains(name);
  }

  private void refuse(BackendPeer backend, String name) {
    backend.claims().put(name, ModuleId.NONE);
    backend.send(Messages.refusal(backend.id(), name, REASON));
    context
        .incidents()
        .report(
            IncidentKinds.RESERVED_MODULE_NAME,
            () -> "refused " + backend.identity() + " the module " + name + ": " + REASON);
  }

  void announce(BackendPeer backend, String name) {
    // An announcement is owed an answer, also if an earlier one has had it.
    backend.claims().remove(name);
    request(backend, name);
  }

  /** Gives a backend the names that it has waited for, where it now may have them. */
  void grantClaims(BackendPeer backend) {
    for (String name : List.copyOf(backend.claims().keySet())) {
      if (!reserved.contains(name)) {
        request(backend, name);
      }
    }
  }

  private void request(BackendPeer backend, String name) {
    if (admits(backend, name)) {
      moduleIds.find(
          name,
          id -> {
            if (backend.equals(peers.get(backend.identity())) && admits(backend, name)) {
              enter(backend, name, id);
            }
          });
    }
  }

  private void enter(BackendPeer backend, String name, Optional<ModuleId> id) {
    BackendPeer holder = holder(name);
    if (holder != null) {
      ModuleId held = requireNonNull(directory.module(name)).id();
      boolean claimed = backend.claims().containsKey(name);
      if (!backend.isConnected()
          && !backend.isBuiltIn()
          && !holder.equals(backend)
          && (holder.isBuiltIn() || claimed)) {
        promise(backend, name, id.orElse(held));
        return;
      }
      if (reserved.contains(name) && !holder.isBuiltIn() && holder.link(held) != null) {
        refuse(holder, name);
      }
      holder.disconnect(held, backend.name() + " announced a module of that name");
    }
    ModuleDirectory.ModuleEntry module = directory.addModule(backend.identity(), name, id);
    if (!module.id().equals(backend.claims().remove(name))) {
      backend.send(Messages.acknowledgement(module.id(), name));
    }
    if (backend.isConnected()) {
      backend.connect(module);
    }
  }

  /** A backend may wait for its ids before it sends the HELLO that makes it ready. */
  private void promise(BackendPeer backend, String name, ModuleId id) {
    boolean told =
        id.equals(backend.claims().get(name))
            || context.transport().probe(backend.identity(), Messages.acknowledgement(id, name));
    backend.claims().put(name, told ? id : ModuleId.NONE);
  }
}
