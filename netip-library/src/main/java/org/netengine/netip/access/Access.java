package org.netengine.netip.access;

import java.util.Optional;
import java.util.Set;
import org.zeromq.ZMQ;

/** Who may use the engine's ZeroMQ ports. The engine has one, as a service. */
public interface Access {
  /** Lets everybody in, with no CURVE. */
  Access OPEN =
      new Access() {
        @Override
        public Pass issue(Permit.Role role, Set<String> modules) {
          return new Pass(Optional.empty(), () -> {});
        }

        @Override
        public Optional<Guard> guard(
            ZMQ.Context context,
            ZMQ.Socket socket,
            Set<Permit.Role> roles,
            Guard.Refusals refusals) {
          return Optional.empty();
        }
      };

  /** Allows a client that the engine itself starts. The key is never written to disk. */
  Pass issue(Permit.Role role, Set<String> modules);

  /**
   * Makes a socket of any type admit only the allowed keys of these roles, until the context is
   * closed. Call this before the socket binds, and for one socket of a context only.
   *
   * @return nothing if CURVE is off
   */
  Optional<Guard> guard(
      ZMQ.Context context, ZMQ.Socket socket, Set<Permit.Role> roles, Guard.Refusals refusals);
}
