package org.netengine.caos.packetin;

import java.util.Arrays;
import org.netengine.caos.module.FenceTracker;
import org.netengine.caos.module.FencedEvent;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.openflow.Version;
import org.netengine.netip.DatapathId;

/** An event about a packet, to which a module may answer with PACKET_OUTs. */
public abstract class PacketEvent extends FencedEvent {
  final PacketTransaction transaction;
  final ModuleTables tables;
  private boolean open = true;
  private boolean answered;
  private boolean refused;

  PacketEvent(PacketTransaction transaction, ModuleTables tables) {
    this.transaction = transaction;
    this.tables = tables;
  }

  @Override
  public final DatapathId datapath() {
    return transaction.channel().id();
  }

  /** The bytes that the module was shown. */
  abstract byte[] frame();

  /** Whether the module's PACKET_OUTs go to the switch as they are. */
  public abstract boolean isRelayed();

  /** Whether a PACKET_OUT for this switch sends the event's packet. */
  final boolean isAbout(PacketOut command) {
    return command.bufferId() == PacketIn.NO_BUFFER
        ? Arrays.equals(command.frame(), frame()) || dropsWithDamage(command)
        : command.bufferId() == transaction.event().bufferId();
  }

  /**
   * With no actions, Ryu and os-ken write a PACKET_OUT's fixed fields over the start of its frame,
   * or send no frame at all. A switch drops the packet all the same.
   */
  private boolean dropsWithDamage(PacketOut command) {
    byte[] whole = frame();
    byte[] rest = command.frame();
    int lost = Math.min(whole.length, tables.version() == Version.OF_10 ? 8 : 16);
    return command.actions().isEmpty()
        && (rest.length == 0 || Arrays.equals(whole, lost, whole.length, rest, 0, rest.length));
  }

  /** Takes a PACKET_OUT for this switch as part of the module's verdict, if that is what it is. */
  public boolean takeAsVerdict(PacketOut command) {
    return false;
  }

  /** Keeps another packet until the event's own has left. */
  public final void hold(OwnPacket packet) {
    noteOutput();
    transaction.hold(packet);
  }

  final void noteOutput() {
    transaction.countCommand();
    answered = true;
  }

  /** Whether the module has sent any PACKET_OUT in this event. */
  final boolean hasOutput() {
    return answered;
  }

  /** Notes that a rule or a packet was refused with which the module meant to answer. */
  public final void noteRefusal() {
    refused = true;
  }

  final boolean hasRefusal() {
    return refused;
  }

  /** Whether it waits for a module that has fallen behind. */
  final boolean isOverdue() {
    FenceTracker fenceTracker = tables.member().fenceTracker();
    return open && fenceTracker != null && fenceTracker.isBehind();
  }

  final boolean isOpen() {
    return open;
  }

  final void close() {
    open = false;
  }
}
