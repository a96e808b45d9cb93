package net.floodlightcontroller.core.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.floodlightcontroller.core.FloodlightContext;
import net.floodlightcontroller.core.IFloodlightProviderService;
import net.floodlightcontroller.core.IOFConnectionBackend;
import net.floodlightcontroller.core.IOFMessageListener;
import net.floodlightcontroller.core.IOFSwitch;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFType;

/** The whole core of the fake. Its handshake is one barrier. */
public final class OFSwitchManager
    implements IOFSwitchService, IFloodlightProviderService, IOFConnectionListener {
  private final List<IOFMessageListener> listeners = new ArrayList<>();
  private final List<IOFConnectionBackend> ready = new ArrayList<>();

  public void connectionOpened(IOFConnectionBackend connection, OFFeaturesReply features) {
    connection.setListener(this);
    connection.write(connection.getOFFactory().barrierRequest());
  }

  @Override
  public void messageReceived(IOFConnectionBackend connection, OFMessage message) {
    if (message.getType() == OFType.BARRIER_REPLY) {
      ready.add(connection);
    } else if (message.getType() == OFType.PACKET_IN && ready.contains(connection)) {
      FloodlightContext context = new FloodlightContext(new HashMap<>());
      for (IOFMessageListener listener : listeners) {
        if (listener.receive(new IOFSwitch(connection), message, context)
            == IOFMessageListener.Command.STOP) {
          break;
        }
      }
    }
  }

  @Override
  public void connectionClosed(IOFConnectionBackend connection) {
    ready.remove(connection);
    System.out.println("removed switch " + connection.getDatapathId().getLong() + ".");
  }

  @Override
  public boolean isSwitchHandshakeComplete(IOFConnectionBackend connection) {
    return ready.contains(connection);
  }

  @Override
  public Map<OFType, List<IOFMessageListener>> getListeners() {
    return Map.of(OFType.PACKET_IN, List.copyOf(listeners));
  }

  /** Puts it as early as its prerequisites allow. */
  @Override
  public void addOFMessageListener(OFType type, IOFMessageListener listener) {
    int place = listeners.size();
    while (place > 0
        && !listener.isCallbackOrderingPrereq(type, listeners.get(place - 1).getName())) {
      place--;
    }
    listeners.add(place, listener);
  }

  @Override
  public void removeOFMessageListener(OFType type, IOFMessageListener listener) {
    listeners.remove(listener);
  }
}
