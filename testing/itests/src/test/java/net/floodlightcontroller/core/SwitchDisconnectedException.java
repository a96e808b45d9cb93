package net.floodlightcontroller.core;

import org.projectfloodlight.openflow.types.DatapathId;

public final class SwitchDisconnectedException extends Exception {
  public SwitchDisconnectedException(DatapathId id) {
    super(id.toString());
  }
}
