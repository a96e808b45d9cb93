package org.netengine.caos.vswitch;

import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/**
 * One of a module's meters. The switch holds it under an id of the core's, for the packets that it
 * handles, and the core measures the others.
 */
public final class Meter {
  public static final int ALL = 0xFFFFFFFF;

  /** The meter on a module's PACKET_INs. */
  public static final int CONTROLLER = 0xFFFFFFFE;

  /** The meter on a switch's slow path, which a module's switch does not have. */
  static final int SLOW_PATH = 0xFFFFFFFD;

  public static final int ADD = 0;
  public static final int MODIFY = 1;
  public static final int DELETE = 2;

  private final int id;
  private byte[] definition;
  private TokenBuckets buckets;
  private int idOnSwitch;

  Meter(int id, byte[] definition) {
    this.id = id;
    this.definition = definition;
    buckets = new TokenBuckets(definition);
  }

  public int id() {
    return id;
  }

  /** The METER_MOD that last defined it. */
  public byte[] definition() {
    return definition;
  }

  void redefine(byte[] message) {
    buckets = new TokenBuckets(message);
    definition = message;
  }

  public int bandCount() {
    return buckets.bandCount();
  }

  boolean admit(int length, long now) {
    return buckets.admit(length, now);
  }

  /** The packets and bytes that it has measured in the core, and then those of each band. */
  public long[] countsInCore() {
    return buckets.counts();
  }

  /** Whether no rule can use it. */
  boolean isVirtual() {
    return id == CONTROLLER || id == SLOW_PATH;
  }

  /** The id in a METER_MOD. */
  public static int idIn(byte[] message) {
    return Reader.body(message).skip(4).u32();
  }

  /** Its id on the switch in composed mode, or 0 while it is not there. */
  public int idOnSwitch() {
    return idOnSwitch;
  }

  void setIdOnSwitch(int changed) {
    idOnSwitch = changed;
  }

  /** A METER_MOD with this meter's flags and bands, under the XID of its definition. */
  public byte[] command(Version version, int command, int meterId) {
    Reader in = Reader.body(definition).skip(2);
    Writer out = Writer.message(version, Kind.METER_MOD, Header.xid(definition));
    return out.u16(command).u16(in.u16()).u32(meterId).bytes(in.skip(4).rest()).finish();
  }

  public static byte[] deletion(Version version, int meterId) {
    return Writer.message(version, Kind.METER_MOD, 0).u16(DELETE).u16(0).u32(meterId).finish();
  }
}
