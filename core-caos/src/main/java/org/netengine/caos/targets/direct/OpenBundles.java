package org.netengine.caos.targets.direct;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.caos.link.SwitchChannel;
import org.netengine.flow.openflow.Bundles;
import org.netengine.flow.openflow.ErrorCode;

/** The bundles that the owner of a switch has begun, and has neither committed nor discarded. */
final class OpenBundles {
  /** The most that is kept of all of them. Past it, a bundle's commands are not followed. */
  private static final int MAX_BYTES = 64 << 20;

  private static final int MAX_BUNDLES = 1024;

  private static final class Bundle {
    final byte[] discard;
    final List<byte[]> commands = new ArrayList<>();
    boolean whole = true;

    Bundle(byte[] discard) {
      this.discard = discard;
    }
  }

  private final Map<Integer, Bundle> open = new HashMap<>();
  private long bytes;

  private Bundle bundleOf(byte[] message) {
    if (open.size() >= MAX_BUNDLES && !open.containsKey(Bundles.id(message))) {
      throw ErrorCode.NOT_PERMITTED.because("the limit is " + MAX_BUNDLES + " open bundles");
    }
    return open.computeIfAbsent(
        Bundles.id(message), unused -> new Bundle(Bundles.discarding(message)));
  }

  /** Notes a message that is added, and returns what to do if the switch refuses that. */
  Runnable add(byte[] message) {
    Bundle bundle = bundleOf(message);
    byte[] command = Bundles.inner(message);
    bundle.whole &= bytes + command.length <= MAX_BYTES;
    if (bundle.whole) {
      bundle.commands.add(command);
      bytes += command.length;
    }
    return () -> {
      if (bundle.commands.remove(command) && open.containsValue(bundle)) {
        bytes -= command.length;
      }
    };
  }

  void open(byte[] control) {
    bundleOf(control);
  }

  /** Ends a bundle. Returns its commands as they will be at the commit, if all were kept. */
  Optional<List<byte[]>> end(byte[] control) {
    Bundle bundle = open.remove(Bundles.id(control));
    if (bundle == null) {
      return Optional.of(List.of());
    }
    bundle.commands.forEach(command -> bytes -= command.length);
    return bundle.whole ? Optional.of(bundle.commands) : Optional.empty();
  }

  void discardAll(SwitchChannel channel) {
    open.values().forEach(bundle -> channel.command(bundle.discard, answer -> {}));
    open.clear();
    bytes = 0;
  }
}
