package org.netengine.caos.tables;

import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.openflow.Writer;

/**
 * One of a module's meters. Only the switch can measure rates, so it is put there under an id of
 * the core's when a packet first needs it.
 */
public final class Meter {
  public static final int ALL = 0xFFFFFFFF;
  public static final int ADD = 0;
  public static final int MODIFY = 1;
  public static final int DELETE = 2;

  private final int id;
  private byte[] definition;
  private int idOnSwitch;

  Meter(int id, byte[] definition) {
    this.id = id;
    this.definition = definition;
  }

  public int id() {
    return id;
  }

  /** The METER_MOD that last defined it. */
  public byte[] definition() {
    return definition;
  }

  void redefine(byte[] message) {
    definition = message;
  }

  public int bandCount() {
    return countBands(definition);
  }

  /** Refuses a METER_MOD whose bands do not fill it. */
  static int countBands(byte[] message) {
    int count = 0;
    for (Reader in = Reader.body(message).skip(8); in.hasMore(); count++) {
      in.skip(in.skip(2).u16() - 4);
    }
    return count;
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
