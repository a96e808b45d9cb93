package net.floodlightcontroller.fake;

import net.floodlightcontroller.core.FloodlightContext;
import net.floodlightcontroller.core.IOFMessageListener;
import net.floodlightcontroller.core.IOFSwitch;
import org.apache.karaf.shell.api.action.Command;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** A shared listener, which leaves a note in the context. */
public final class Topology implements IOFMessageListener {
  /** The XID of the packets that it stops. */
  public static final int QUARANTINED = 13;

  @Override
  public String getName() {
    return "topology";
  }

  @Override
  public Command receive(IOFSwitch sw, OFMessage message, FloodlightContext context) {
    context.getStorage().put("note", 100);
    return message.getXid() == QUARANTINED ? Command.STOP : Command.CONTINUE;
  }
}
