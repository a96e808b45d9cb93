package net.floodlightcontroller.core;

import org.projectfloodlight.openflow.protocol.OFType;

public interface IListener {
  enum Command {
    CONTINUE,
    STOP
  }

  String getName();

  default boolean isCallbackOrderingPrereq(OFType type, String name) {
    return false;
  }
}
