package net.floodlightcontroller.fake;

import net.floodlightcontroller.core.FloodlightContext;
import net.floodlightcontroller.core.IOFMessageListener;
import net.floodlightcontroller.core.IOFSwitch;
import org.apache.karaf.shell.api.action.Command;
import org.projectfloodlight.openflow.protocol.OFMessage;

/** Answers every packet that it gets with a barrier. */
public final class Bystander implements IOFMessageListener {
  @Override
  public String getName() {
    return "bystander";
  }

  @Override
  public Command receive(IOFSwitch sw, OFMessage message, FloodlightContext context) {
    sw.connection().write(sw.connection().getOFFactory().barrierRequest());
    return Command.CONTINUE;
  }
}
