package org.netengine.connectivity;

import java.util.List;
import org.netengine.api.network.ModuleLink;
import org.netengine.netip.Message;
import org.netengine.netip.ModuleId;

/** Passes on, unopened, the messages of control protocols other than OpenFlow. */
record OpaqueRelay(PeerContext context, Shims shims, Switches switches, Backends backends) {
  /** To the shim of the switch or, for a device that is no switch, to those that speak it. */
  void fromModule(ModuleLink sender, Message message) {
    if (!context.listenerSlot().mayRelay(sender, message.datapath())) {
      refuse(
          sender.name(),
          message,
          "it cannot be composed, and the module does not have that device to itself");
      return;
    }
    List<PeerIdentity> targets =
        switches
            .owner(message.datapath())
            .map(List::of)
            .orElseGet(() -> shims.speaking(message.type()));
    if (targets.isEmpty()) {
      refuse(sender.name(), message, "no shim has that device or speaks that protocol");
    }
    targets.forEach(shim -> context.transport().send(shim, message.under(sender.id())));
  }

  /** To the module that it names or, if it names none, to those that may talk to the device. */
  void fromShim(PeerIdentity shim, Message message) {
    List<ModuleConnection> targets =
        message.module().equals(ModuleId.NONE)
            ? backends
                .connectedModules()
                .filter(module -> context.listenerSlot().mayRelay(module, message.datapath()))
                .toList()
            : backends.link(message.module()).stream().toList();
    if (targets.isEmpty()) {
      refuse(shim.toString(), message, "no module is there to take it");
    }
    targets.forEach(module -> module.send(message.under(module.id())));
  }

  private void refuse(String sender, Message message, String cause) {
    context
        .incidents()
        .report(IncidentKinds.NOT_RELAYED, () -> message + " from " + sender + ": " + cause);
  }
}
