package net.floodlightcontroller.core;

import java.util.List;
import java.util.Map;
import org.projectfloodlight.openflow.protocol.OFType;

public interface IFloodlightProviderService {
  Map<OFType, List<IOFMessageListener>> getListeners();

  void addOFMessageListener(OFType type, IOFMessageListener listener);

  void removeOFMessageListener(OFType type, IOFMessageListener listener);
}
