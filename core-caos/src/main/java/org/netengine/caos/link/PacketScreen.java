package org.netengine.caos.link;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Copy;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/** What enforced invariants ask of those who send packets, and of those who introduce switches. */
public interface PacketScreen {
  /** Whether every packet must be put to {@link #admit}, so that none may pass unread. */
  boolean isActive();

  /** Those copies of a packet that may leave a switch. A flood may come back as single ports. */
  List<Copy> admit(DatapathId datapath, Ports ports, Packet packet, List<Copy> copies);

  /** The event whose packet a switch keeps in this buffer, if it came while this was active. */
  @Nullable PacketIn buffered(DatapathId datapath, int bufferId);

  /** Whether modules must wait for a switch, as their rules could not be checked yet. */
  boolean holdsBack(DatapathId datapath);
}
