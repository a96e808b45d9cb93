package net.floodlightcontroller.core.module;

import java.util.Collection;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import net.floodlightcontroller.core.IOFMessageListener;
import net.floodlightcontroller.core.internal.OFSwitchManager;
import org.projectfloodlight.openflow.protocol.OFType;

/** The way into a fake Floodlight, whose modules are listeners for packets. */
public final class FloodlightModuleLoader {
  public IFloodlightModuleContext loadModulesFromList(
      Collection<String> modules, Properties settings) throws ReflectiveOperationException {
    OFSwitchManager core = new OFSwitchManager();
    for (String module : modules) {
      Object listener = Class.forName(module).getConstructor().newInstance();
      core.addOFMessageListener(OFType.PACKET_IN, (IOFMessageListener) listener);
    }
    return service -> service.isInstance(core) ? core : null;
  }

  public void runModules() throws InterruptedException {
    new CountDownLatch(1).await();
  }
}
