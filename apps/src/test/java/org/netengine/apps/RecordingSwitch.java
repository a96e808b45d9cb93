package org.netengine.apps;

import java.util.ArrayList;
import java.util.List;
import org.netengine.apps.api.Switch;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** A switch that decodes and keeps what an app sends. */
public record RecordingSwitch(Version version, List<FlowMod> flowMods, List<PacketOut> packetOuts)
    implements Switch {
  public RecordingSwitch(Version version) {
    this(version, new ArrayList<>(), new ArrayList<>());
  }

  @Override
  public DatapathId id() {
    return new DatapathId(1);
  }

  @Override
  public void send(byte[] openFlow) {
    if (Kind.of(openFlow) == Kind.FLOW_MOD) {
      flowMods.add(FlowMod.decode(openFlow));
    } else {
      packetOuts.add(PacketOut.decode(openFlow));
    }
  }
}
