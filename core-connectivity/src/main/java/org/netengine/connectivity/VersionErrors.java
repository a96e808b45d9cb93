package org.netengine.connectivity;

import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Version;

/** Answers a command of an unknown OpenFlow version, as a switch does. */
final class VersionErrors {
  /** Where an error's copy of the request begins, after its header, type and code. */
  private static final int QUOTE = Header.LENGTH + 4;

  private VersionErrors() {}

  /** The error, in a version that the module speaks, if the version is all that is wrong. */
  static Optional<byte[]> answering(
      byte[] command, Set<Version> spoken, Optional<Version> ofSwitch) {
    if (command.length < Header.LENGTH || spoken.isEmpty()) {
      return Optional.empty();
    }
    byte[] corrected = command.clone();
    corrected[0] =
        (byte) ofSwitch.filter(spoken::contains).orElseGet(() -> Collections.max(spoken)).wire();
    if (!Header.isWellFormed(corrected)) {
      return Optional.empty();
    }
    byte[] error = ErrorCode.BAD_VERSION.answering(corrected);
    error[QUOTE] = command[0];
    return Optional.of(error);
  }
}
