package org.netengine.flow.openflow;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFPortConfig;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortFeatures;
import org.projectfloodlight.openflow.protocol.OFPortMod;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFQueueStatsEntry;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;

/** The same facts about a port, as Loxi writes them in each version. */
final class PortMessages {
  private static final int XID = 77;
  private static final MacAddress ADDRESS = MacAddress.of("02:00:00:00:00:07");
  private static final OFPort PORT = OFPort.of(7);
  private static final Set<OFPortFeatures> LINK =
      Set.of(OFPortFeatures.PF_1GB_FD, OFPortFeatures.PF_COPPER);
  private static final int LINK_BITS_14 = 1 << 5 | 1 << 11;
  private static final int KBITS = 1_000_000;

  private PortMessages() {}

  static List<byte[]> all(Version version) {
    OFFactory loxi = Loxi.factory(version);
    return Stream.of(
            loxi.buildPortStatus()
                .setXid(XID)
                .setReason(OFPortReason.MODIFY)
                .setDesc(description(version, PORT))
                .build(),
            modification(version),
            loxi.buildPortStatsRequest().setXid(XID).setPortNo(OFPort.ANY).build(),
            loxi.buildPortStatsReply()
                .setXid(XID)
                .setEntries(List.of(counters(version, PORT), counters(version, OFPort.LOCAL)))
                .build(),
            loxi.buildQueueStatsRequest()
                .setXid(XID)
                .setPortNo(version == Version.OF_10 ? OFPort.ALL : OFPort.ANY)
                .setQueueId(4)
                .build(),
            loxi.buildQueueStatsReply()
                .setXid(XID)
                .setEntries(List.of(queue(loxi, 1), queue(loxi, 2)))
                .build(),
            loxi.buildDescStatsRequest().setXid(XID).build(),
            loxi.buildDescStatsReply().setXid(XID).setMfrDesc("maker").setDpDesc("switch").build(),
            loxi.buildEchoRequest().setXid(XID).setData(new byte[] {1, 2}).build())
        .map(Loxi::encode)
        .toList();
  }

  static OFPortDesc description(Version version, OFPort number) {
    OFFactory loxi = Loxi.factory(version);
    OFPortDesc.Builder port =
        loxi.buildPortDesc().setPortNo(number).setHwAddr(ADDRESS).setName("eth7");
    port.setConfig(Set.of(OFPortConfig.NO_FWD)).setState(Set.of(OFPortState.LINK_DOWN));
    return switch (version) {
      case OF_10 -> port.setCurr(LINK).setSupported(LINK).build();
      case OF_13 ->
          port.setCurr(LINK).setSupported(LINK).setCurrSpeed(KBITS).setMaxSpeed(KBITS).build();
      case OF_14 ->
          port.setProperties(
                  List.of(
                      loxi.buildPortDescPropEthernet()
                          .setCurr(LINK_BITS_14)
                          .setSupported(LINK_BITS_14)
                          .setCurrSpeed(KBITS)
                          .setMaxSpeed(KBITS)
                          .build()))
              .build();
    };
  }

  private static OFPortMod modification(Version version) {
    OFFactory loxi = Loxi.factory(version);
    OFPortMod.Builder change = loxi.buildPortMod().setXid(XID).setPortNo(PORT).setHwAddr(ADDRESS);
    change
        .setConfig(Set.of(OFPortConfig.PORT_DOWN))
        .setMask(Set.of(OFPortConfig.PORT_DOWN, OFPortConfig.NO_FWD));
    return switch (version) {
      case OF_10 -> change.setAdvertise(1 << 5 | 1 << 7).build();
      case OF_13 -> change.setAdvertise(LINK_BITS_14).build();
      case OF_14 ->
          change
              .setProperties(List.of(loxi.buildPortModPropEthernet().setAdvertise(LINK).build()))
              .build();
    };
  }

  static OFPortStatsEntry counters(Version version, OFPort number) {
    OFFactory loxi = Loxi.factory(version);
    OFPortStatsEntry.Builder counters =
        loxi.buildPortStatsEntry()
            .setPortNo(number)
            .setRxPackets(U64.of(1))
            .setTxBytes(U64.of(2))
            .setTxErrors(U64.of(3));
    if (version != Version.OF_14) {
      return counters.setRxFrameErr(U64.of(4)).setCollisions(U64.of(5)).build();
    }
    return counters
        .setProperties(
            List.of(
                loxi.buildPortStatsPropEthernet()
                    .setRxFrameErr(U64.of(4))
                    .setCollisions(U64.of(5))
                    .build()))
        .build();
  }

  private static OFQueueStatsEntry queue(OFFactory loxi, int id) {
    return loxi.buildQueueStatsEntry()
        .setPortNo(PORT)
        .setQueueId(id)
        .setTxBytes(U64.of(6))
        .setTxErrors(U64.of(7))
        .build();
  }
}
