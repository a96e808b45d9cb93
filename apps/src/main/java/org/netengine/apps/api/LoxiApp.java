package org.netengine.apps.api;

import org.projectfloodlight.openflow.protocol.OFMessage;

/**
 * A module that takes its messages as OpenFlowJ-Loxi objects, in place of {@link #packetIn}, {@link
 * #portDown} and the bytes of {@link App#received}.
 */
public interface LoxiApp extends App {
  /** Any message of a switch that is up, but for echoes and the features. */
  void message(Switch sw, OFMessage message);
}
