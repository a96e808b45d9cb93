package net.floodlightcontroller.core;

import org.apache.karaf.shell.api.action.Command;
import org.projectfloodlight.openflow.protocol.OFMessage;

public interface IOFMessageListener extends IListener {
  Command receive(IOFSwitch sw, OFMessage message, FloodlightContext context);
}
